using System.Net;

namespace Mynah.Protocol.Client;

/// <summary>The server rejected a request, or did not answer. The message is meant for the user.</summary>
/// <param name="status">Null if no complete response arrived.</param>
/// <param name="message">What went wrong.</param>
/// <param name="cause">The connection error, if there was one.</param>
public sealed class ServerException(HttpStatusCode? status, string message, Exception? cause = null)
    : IOException(message, cause)
{
    public HttpStatusCode? Status => status;

    /// <summary>Whether a restarting server, or its proxy, could have caused this error.</summary>
    public bool IsTransient => status
        is null or HttpStatusCode.BadGateway or HttpStatusCode.ServiceUnavailable or HttpStatusCode.GatewayTimeout;
}
