using System.Runtime.InteropServices;

namespace Mynah.Storage;

/// <summary>Stores each blob as a file in a folder that several processes may share.</summary>
public sealed partial class FolderBlobStore(string root, TimeProvider clock) : IBlobStore
{
    // This cannot clash with a blob, because no segment of a blob name starts with a dot.
    private const string IncomingFolder = ".incoming";

    private static readonly TimeSpan AbandonedAfter = TimeSpan.FromHours(1);

    public Task<Stream?> OpenAsync(string name, CancellationToken cancel)
    {
        try
        {
            var share = FileShare.Read | FileShare.Delete;
            return Task.FromResult<Stream?>(new FileStream(PathOf(name), FileMode.Open, FileAccess.Read, share));
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return Task.FromResult<Stream?>(null);
        }
    }

    public async Task<bool> CreateAsync(string name, Func<Stream, Task> write, CancellationToken cancel)
    {
        var path = PathOf(name);
        var incoming = Directory.CreateDirectory(Path.Combine(root, IncomingFolder));
        DeleteAbandoned(incoming);

        var temporary = Path.Combine(incoming.FullName, Guid.NewGuid().ToString("N"));
        try
        {
            await using (var file = File.Create(temporary, 1 << 16))
            {
                await write(file);

                // Without the flush, a power cut could leave a named file with missing data.
                file.Flush(flushToDisk: true);
            }

            cancel.ThrowIfCancellationRequested();
            File.SetLastWriteTimeUtc(temporary, clock.GetUtcNow().UtcDateTime);
            return Publish(temporary, path);
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    public Task<IReadOnlyList<BlobInfo>> ListAsync(string prefix, CancellationToken cancel)
    {
        var slash = prefix.LastIndexOf('/');
        var folder = new DirectoryInfo(slash < 0 ? root : PathOf(prefix[..slash]));

        // Walk only the entries that can match, because the root may hold millions of files.
        var files = (folder.Exists ? folder.EnumerateFileSystemInfos() : [])
            .Where(entry => entry.Name.StartsWith(prefix[(slash + 1)..], StringComparison.Ordinal))
            .SelectMany(entry => entry is DirectoryInfo below
                ? below.EnumerateFiles("*", SearchOption.AllDirectories)
                : [(FileInfo)entry]);
        return Task.FromResult<IReadOnlyList<BlobInfo>>(
        [
            .. files
                .Select(file => (Name: Path.GetRelativePath(root, file.FullName).Replace('\\', '/'), File: file))
                .Where(blob => BlobNames.IsValid(blob.Name) && blob.File.Exists)
                .Select(blob => new BlobInfo(blob.Name, blob.File.Length, blob.File.LastWriteTimeUtc)),
        ]);
    }

    public Task DeleteAsync(string name, CancellationToken cancel)
    {
        var path = PathOf(name);
        if (File.Exists(path))
        {
            File.Delete(path);
        }

        return Task.CompletedTask;
    }

    public override string ToString() => root;

    private static bool Publish(string temporary, string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);

        // File.Move checks for the name and then renames, so two writers could both succeed. link() is atomic.
        if (Link(temporary, path) == 0)
        {
            return true;
        }

        try
        {
            // The name exists already, or the file system does not support hard links.
            File.Move(temporary, path, overwrite: false);
            return true;
        }
        catch (IOException) when (File.Exists(path))
        {
            return false;
        }
    }

    /// <summary>Deletes the temporary files of processes that were killed while writing.</summary>
    private void DeleteAbandoned(DirectoryInfo incoming)
    {
        var before = clock.GetUtcNow() - AbandonedAfter;
        foreach (var temporary in incoming.EnumerateFiles().Where(file => file.LastWriteTimeUtc < before))
        {
            temporary.Delete();
        }
    }

    [LibraryImport("libc", EntryPoint = "link", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Link(string original, string path);

    private string PathOf(string name) => Path.Combine(root, BlobNames.Check(name));
}
