using System.Runtime.InteropServices;

namespace Mynah.Storage;

/// <summary>Keeps each blob as a file below a folder that several processes may share.</summary>
public sealed partial class FolderBlobStore(string root, TimeProvider clock) : IBlobStore
{
    // No blob's name has a segment that starts with a dot.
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

        var draft = Path.Combine(incoming.FullName, Guid.NewGuid().ToString("N"));
        try
        {
            await using (var file = File.Create(draft, 1 << 16))
            {
                await write(file);

                // Without this, a power cut can leave the name on disk before the bytes.
                file.Flush(flushToDisk: true);
            }

            cancel.ThrowIfCancellationRequested();
            File.SetLastWriteTimeUtc(draft, clock.GetUtcNow().UtcDateTime);
            return Publish(draft, path);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    public Task<IReadOnlyList<BlobInfo>> ListAsync(string prefix, CancellationToken cancel)
    {
        var slash = prefix.LastIndexOf('/');
        var folder = new DirectoryInfo(slash < 0 ? root : PathOf(prefix[..slash]));

        // Only what can match is walked: the root may hold millions of files.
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

    private static bool Publish(string draft, string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);

        // File.Move looks for the name and then renames over it, so two writers could both win. A link cannot.
        if (Link(draft, path) == 0)
        {
            return true;
        }

        try
        {
            // The name is taken, or the file system has no links.
            File.Move(draft, path, overwrite: false);
            return true;
        }
        catch (IOException) when (File.Exists(path))
        {
            return false;
        }
    }

    /// <summary>Drafts are left behind by a process that was killed while it wrote.</summary>
    private void DeleteAbandoned(DirectoryInfo incoming)
    {
        var before = clock.GetUtcNow() - AbandonedAfter;
        foreach (var draft in incoming.EnumerateFiles().Where(file => file.LastWriteTimeUtc < before))
        {
            draft.Delete();
        }
    }

    [LibraryImport("libc", EntryPoint = "link", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Link(string original, string path);

    private string PathOf(string name) => Path.Combine(root, BlobNames.Check(name));
}
