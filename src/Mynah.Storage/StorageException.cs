using System.Net;

namespace Mynah.Storage;

/// <summary>A store across the network failed or refused. The message holds no credentials.</summary>
public sealed class StorageException(string message, Exception? cause = null) : IOException(message, cause)
{
    /// <summary>Null if it did not answer.</summary>
    public HttpStatusCode? Status { get; init; }

    /// <summary>The store's own name for the error.</summary>
    public string? Code { get; init; }

    /// <summary>Whether the same call is worth another try.</summary>
    public bool IsTransient =>
        Status is null or HttpStatusCode.TooManyRequests or >= HttpStatusCode.InternalServerError;
}
