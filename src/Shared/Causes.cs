using System.Net.Sockets;

namespace Mynah;

internal static class Causes
{
    public const string StackTracesVariable = "MYNAH_STACK_TRACES";

    public static bool ShowsStackTraces =>
        Environment.GetEnvironmentVariable(StackTracesVariable) is not (null or "" or "0" or "false");

    /// <summary>An exception that nothing expected: one line, or its stack trace if that was asked for.</summary>
    public static string Describe(this Exception error) => ShowsStackTraces
        ? error.ToString()
        : $"{error.Cause().ReplaceLineEndings(" ")} ({error.GetBaseException().GetType().Name})";

    /// <summary>What lies at the bottom of a failure, in words for a user.</summary>
    public static string Cause(this Exception error) => error.GetBaseException() switch
    {
        // The system words one of these "Resource temporarily unavailable".
        SocketException { SocketErrorCode: SocketError.TryAgain or SocketError.HostNotFound or SocketError.NoData } =>
            "its host name cannot be resolved",
        var root => root.Message,
    };
}
