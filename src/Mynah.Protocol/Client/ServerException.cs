using System.Net;

namespace Mynah.Protocol.Client;

/// <summary>A server refused a request, or did not answer it. The message is meant for the user.</summary>
/// <param name="status">Null if no whole answer came.</param>
/// <param name="message">What went wrong.</param>
/// <param name="cause">The error of the connection, if that is what failed.</param>
public sealed class ServerException(HttpStatusCode? status, string message, Exception? cause = null)
    : IOException(message, cause)
{
    public HttpStatusCode? Status => status;

    /// <summary>Whether it is what a restarting server gives, with or without a proxy before it.</summary>
    public bool IsTransient => status
        is null or HttpStatusCode.BadGateway or HttpStatusCode.ServiceUnavailable or HttpStatusCode.GatewayTimeout;
}
