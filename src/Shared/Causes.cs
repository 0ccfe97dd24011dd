using System.Net.Sockets;

namespace Mynah;

internal static class Causes
{
    /// <summary>What lies at the bottom of a failure, in words for a user.</summary>
    public static string Cause(this Exception error) => error.GetBaseException() switch
    {
        // The system words one of these "Resource temporarily unavailable".
        SocketException { SocketErrorCode: SocketError.TryAgain or SocketError.HostNotFound or SocketError.NoData } =>
            "its host name cannot be resolved",
        var root => root.Message,
    };
}
