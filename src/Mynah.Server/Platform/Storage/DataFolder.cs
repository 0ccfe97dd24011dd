namespace Mynah.Server.Platform.Storage;

using Directory = System.IO.Directory;

/// <summary>The layout of a server's data folder.</summary>
internal sealed class DataFolder(string root)
{
    public const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    public string Root { get; } = Path.GetFullPath(root);

    public string Database => Path.Combine(Root, "mynah.db");

    public string KeyFile => Path.Combine(Root, "encryption.key");

    public string Blobs => Path.Combine(Root, "blobs");

    /// <summary>Whether other servers may be using the repositories and the storage.</summary>
    public bool IsShared { get; init; }

    public string? GivenRepositories { get; init; }

    public string OwnRepositories => Path.Combine(Root, "git");

    public string Repositories =>
        Path.TrimEndingDirectorySeparator(Path.GetFullPath(GivenRepositories ?? OwnRepositories));

    /// <summary>Holds the lock files that all servers of the installation, and its backups, must see.</summary>
    public string Locks => IsShared ? Path.Combine(Repositories, ".locks") : Root;

    /// <summary>The folder for temporary files, which is emptied at every start.</summary>
    public string Scratch => Path.Combine(Root, "scratch");

    /// <summary>Creates the folder, and locks out other servers until the result is disposed.</summary>
    public IDisposable Claim()
    {
        FileStream claim;
        try
        {
            Directory.CreateDirectory(Root, Private);
            var path = Path.Combine(Root, "server.lock");
            claim = new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new StartupException($"cannot use {Root}; is another server running on it? {error.Message}", error);
        }

        try
        {
            if (Directory.Exists(Scratch))
            {
                Directory.Delete(Scratch, recursive: true);
            }

            Directory.CreateDirectory(Scratch, Private);
            return claim;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            claim.Dispose();
            throw new StartupException($"cannot make {Scratch} anew: {error.Message}", error);
        }
    }

    /// <summary>Creates a temporary file that is deleted when closed.</summary>
    public FileStream CreateScratchFile() => new(
        Path.Combine(Scratch, Guid.NewGuid().ToString("N")),
        FileMode.CreateNew,
        FileAccess.ReadWrite,
        FileShare.None,
        bufferSize: 1 << 16,
        FileOptions.DeleteOnClose);
}
