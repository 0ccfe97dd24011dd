using System.Net.Sockets;

namespace Mynah;

internal static class Causes
{
    public const string StackTracesVariable = "MYNAH_STACK_TRACES";

    public static bool ShowsStackTraces =>
        Environment.GetEnvironmentVariable(StackTracesVariable) is not (null or "" or "0" or "false");

    /// <summary>Formats an unexpected exception as one line, or in full if MYNAH_STACK_TRACES is set.</summary>
    public static string Describe(this Exception error) => ShowsStackTraces
        ? error.ToString()
        : $"{error.Cause().ReplaceLineEndings(" ")} ({error.GetBaseException().GetType().Name})";

    /// <summary>Returns the innermost exception's message, reworded for users where needed.</summary>
    public static string Cause(this Exception error) => error.GetBaseException() switch
    {
        // The system's message for TryAgain is the misleading "Resource temporarily unavailable".
        SocketException { SocketErrorCode: SocketError.TryAgain or SocketError.HostNotFound or SocketError.NoData } =>
            "its host name cannot be resolved",
        var root => root.Message,
    };
}
