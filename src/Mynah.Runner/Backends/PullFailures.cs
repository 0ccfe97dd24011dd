using System.Text.RegularExpressions;

namespace Mynah.Runner.Backends;

/// <summary>
/// Tells why a pull failed, from the engine's message. That message also holds the image's name, which the pipeline
/// chooses, so each phrase has a space, which no name can have.
/// </summary>
internal static partial class PullFailures
{
    private static readonly string[] Unreachable =
    [
        "no such host", "connection refused", "connection reset", "i/o timeout", "Timeout exceeded", "is unreachable",
        "no route to host", "handshake timeout", "server misbehaving", "name resolution", "deadline exceeded",
    ];

    private static readonly string[] Overloaded =
    [
        "toomanyrequests: ", "too many requests", "Too Many Requests", "unavailable: service unavailable",
    ];

    private static readonly string[] Denied =
    [
        "unauthorized: ", "denied: ", "access denied", "auth credentials", "authentication required",
        "401 Unauthorized", "403 Forbidden", "invalid username",
    ];

    private static readonly string[] Missing = ["not found", "manifest unknown", "name unknown"];

    /// <summary>The registry is unreachable, overloaded or broken, as opposed to saying no.</summary>
    public static bool IsUnavailable(string message) => FaultOf(message) == Fault.System
        && (Unreachable.Any(message.Contains) || Overloaded.Any(message.Contains) || RetryStatus().IsMatch(message));

    public static bool IsDenied(string message) => Denied.Any(message.Contains);

    /// <summary>A registry that says no would say so again.</summary>
    public static Fault FaultOf(string message) =>
        IsDenied(message) || Missing.Any(message.Contains) ? Fault.Step : Fault.System;

    /// <summary>The status 429 or 5xx, as Docker, containerd and Podman word it.</summary>
    [GeneratedRegex(@"(HTTP|status|from registry|:) (429|5\d\d)([ ,]|$)")]
    private static partial Regex RetryStatus();
}
