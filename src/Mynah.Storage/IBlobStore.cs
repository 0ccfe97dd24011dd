namespace Mynah.Storage;

/// <summary>Named, immutable streams of bytes. A name is a relative path with forward slashes.</summary>
public interface IBlobStore
{
    /// <summary>A seekable stream, or null if there is no such blob. Reading on outlasts the blob's deletion.</summary>
    Task<Stream?> OpenAsync(string name, CancellationToken cancel);

    /// <summary>The blob appears whole or not at all. False if the name is taken, and that blob stays.</summary>
    Task<bool> CreateAsync(string name, Func<Stream, Task> write, CancellationToken cancel);

    /// <summary>The blobs whose names start with a prefix, in no order.</summary>
    Task<IReadOnlyList<BlobInfo>> ListAsync(string prefix, CancellationToken cancel);

    /// <summary>Deleting a blob that is not there does nothing.</summary>
    Task DeleteAsync(string name, CancellationToken cancel);
}

public sealed record BlobInfo(string Name, long Size, DateTimeOffset Created);
