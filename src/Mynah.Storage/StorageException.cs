using System.Net;

namespace Mynah.Storage;

/// <summary>A remote store failed or rejected a request. The message contains no credentials.</summary>
public sealed class StorageException(string message, Exception? cause = null) : IOException(message, cause)
{
    /// <summary>Null if the store did not answer.</summary>
    public HttpStatusCode? Status { get; init; }

    /// <summary>The store's error code.</summary>
    public string? Code { get; init; }

    /// <summary>Whether a retry may succeed.</summary>
    public bool IsTransient =>
        Status is null or HttpStatusCode.TooManyRequests or >= HttpStatusCode.InternalServerError;
}
