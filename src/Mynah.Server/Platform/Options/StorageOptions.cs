using Mynah.Pipelines.Diagnostics;
using Mynah.Storage.S3;

namespace Mynah.Server.Platform.Options;

/// <summary>Where an installation stores its data. Shared by the server, backup and restore.</summary>
public abstract record StorageOptions
{
    /// <summary>Null for SQLite, in the data folder.</summary>
    public DatabaseUrl? Database { get; init; }

    /// <summary>The folder or <c>s3://</c> URL for logs, caches and artifacts; null for the data folder.</summary>
    public string? Storage { get; init; }

    /// <summary>
    /// The folder for git repositories. If null, it is in the data folder or, with PostgreSQL, the storage folder.
    /// </summary>
    public string? Repositories { get; init; }

    /// <summary>The storage folder's full path; null if storage is not set or is a bucket.</summary>
    internal string? StorageFolder => Storage is null || IsBucket(Storage) ? null : Path.GetFullPath(Storage);

    /// <summary>Validates a value for <see cref="Storage"/>.</summary>
    public static Parsed<string> ParseStorage(string text)
    {
        try
        {
            return IsBucket(text) ? CheckBucket(text)
                : text.Length == 0 || text.Contains("://") ? new Problem("it must be a folder, or s3://BUCKET/PREFIX")
                : Path.GetFullPath(text);
        }
        catch (FormatException error)
        {
            return new Problem(error.Message);
        }
    }

    internal DataFolder FolderAt(string root) => new(root)
    {
        IsShared = Database is not null,
        GivenRepositories =
            Repositories ?? (Database is null || StorageFolder is null ? null : Path.Combine(StorageFolder, "git")),
    };

    /// <summary>The caller disposes the store if it is disposable.</summary>
    internal IBlobStore OpenStorage(DataFolder folder, TimeProvider clock) =>
        Storage is not null && IsBucket(Storage)
            ? new S3BlobStore(S3Address.Parse(Storage))
            : new FolderBlobStore(StorageFolder ?? folder.Blobs, clock);

    private static bool IsBucket(string storage) => storage.StartsWith(S3Address.Scheme, StringComparison.Ordinal);

    private static Parsed<string> CheckBucket(string text)
    {
        S3Address.Parse(text);
        return text;
    }
}
