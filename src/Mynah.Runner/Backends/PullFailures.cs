namespace Mynah.Runner.Backends;

/// <summary>
/// Tells why a pull failed, from the engine's message. That message also holds the image's name, which the pipeline
/// chooses, so each phrase has a space, which no name can have.
/// </summary>
internal static class PullFailures
{
    private static readonly string[] Unreachable =
    [
        "no such host", "connection refused", "connection reset", "i/o timeout", "Timeout exceeded", "is unreachable",
        "no route to host", "handshake timeout", "server misbehaving", "name resolution", "deadline exceeded",
    ];

    private static readonly string[] Denied =
    [
        "unauthorized: ", "denied: ", "access denied", "auth credentials", "authentication required",
        "401 Unauthorized", "403 Forbidden", "invalid username",
    ];

    private static readonly string[] Missing = ["not found", "manifest unknown", "name unknown"];

    /// <summary>The registry is not there, as opposed to saying no.</summary>
    public static bool IsUnreachable(string message) => Unreachable.Any(message.Contains) && !IsDenied(message);

    public static bool IsDenied(string message) => Denied.Any(message.Contains);

    /// <summary>A registry that says no would say so again.</summary>
    public static Fault FaultOf(string message) =>
        IsDenied(message) || Missing.Any(message.Contains) ? Fault.Step : Fault.System;
}
