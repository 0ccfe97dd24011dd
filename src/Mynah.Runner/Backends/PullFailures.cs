using System.Text.RegularExpressions;

namespace Mynah.Runner.Backends;

/// <summary>
/// Classifies a failed pull by the engine's message. The message includes the image name, which the pipeline controls,
/// so every phrase here contains a space, which an image name cannot.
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

    /// <summary>Whether the registry is unreachable, overloaded or broken, as opposed to denying the request.</summary>
    public static bool IsUnavailable(string message) => FaultOf(message) == Fault.System
        && (Unreachable.Any(message.Contains) || Overloaded.Any(message.Contains) || RetryStatus().IsMatch(message));

    public static bool IsDenied(string message) => Denied.Any(message.Contains);

    /// <summary>A denied or missing image is the pipeline's fault, because a retry would fail too.</summary>
    public static Fault FaultOf(string message) =>
        IsDenied(message) || Missing.Any(message.Contains) ? Fault.Step : Fault.System;

    /// <summary>Matches status 429 or 5xx in the messages of Docker, containerd and Podman.</summary>
    [GeneratedRegex(@"(HTTP|status|from registry|:) (429|5\d\d)([ ,]|$)")]
    private static partial Regex RetryStatus();
}
