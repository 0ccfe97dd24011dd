namespace Mynah.Storage;

/// <summary>Named, immutable streams of bytes. A name is a relative path with forward slashes.</summary>
public interface IBlobStore
{
    /// <summary>
    /// Returns a seekable stream, or null if the blob does not exist. The stream stays readable after a deletion.
    /// </summary>
    Task<Stream?> OpenAsync(string name, CancellationToken cancel);

    /// <summary>
    /// Creates the blob atomically. Returns false, and keeps the existing blob, if the name is taken.
    /// </summary>
    Task<bool> CreateAsync(string name, Func<Stream, Task> write, CancellationToken cancel);

    /// <summary>Lists the blobs whose names start with a prefix, in no particular order.</summary>
    Task<IReadOnlyList<BlobInfo>> ListAsync(string prefix, CancellationToken cancel);

    /// <summary>Does nothing if the blob does not exist.</summary>
    Task DeleteAsync(string name, CancellationToken cancel);
}

public sealed record BlobInfo(string Name, long Size, DateTimeOffset Created);
