using System.Formats.Tar;

namespace Mynah.Server.Artifacts;

/// <summary>
/// Lists and searches archives. Reaching an entry means unpacking everything before it, and anyone can request that in
/// a public repository, so searches are throttled and limited in depth.
/// </summary>
internal sealed class ArchiveBrowser : IDisposable
{
    private const int MaxFiles = 10_000;
    private const int MaxNameCharacters = 2 << 20;
    private const long MaxSearchBytes = 4L << 30;

    private readonly SemaphoreSlim _slots = new(2);

    public Task<ArtifactContents> ListAsync(Stream archive, CancellationToken cancel) => ThrottleAsync(
        async () =>
        {
            await using var cursor = new ArchiveCursor(archive);
            var files = new List<ArtifactFile>();
            var characters = 0;
            while (await cursor.MoveNextAsync(cancel))
            {
                if (files.Count == MaxFiles || characters > MaxNameCharacters)
                {
                    return new ArtifactContents(files, IsComplete: false);
                }

                if (cursor.Entry is { EntryType: not TarEntryType.Directory } entry)
                {
                    files.Add(new ArtifactFile(entry.Name, entry.Length, entry.LinkName is [_, ..] link ? link : null));
                    characters += entry.Name.Length + entry.LinkName.Length;
                }

                if (cursor.Extent > MaxSearchBytes)
                {
                    return new ArtifactContents(files, IsComplete: false);
                }
            }

            return new ArtifactContents(files, IsComplete: true);
        },
        cancel);

    /// <summary>Returns a cursor on the file's content. The caller disposes it.</summary>
    public Task<ArchiveCursor> FindAsync(Stream archive, string path, CancellationToken cancel) => ThrottleAsync(
        async () =>
        {
            var cursor = await SeekAsync(archive, path, cancel);
            if (cursor.Entry is { EntryType: TarEntryType.HardLink, LinkName: var original })
            {
                await cursor.DisposeAsync();
                cursor = await SeekAsync(archive, original, cancel);
            }

            if (cursor.Entry.EntryType is TarEntryType.RegularFile or TarEntryType.V7RegularFile)
            {
                return cursor;
            }

            await cursor.DisposeAsync();
            throw Errors.Invalid($"\"{path}\" is a folder or a link, and has no content of its own");
        },
        cancel);

    public void Dispose() => _slots.Dispose();

    private static async Task<ArchiveCursor> SeekAsync(Stream archive, string path, CancellationToken cancel)
    {
        archive.Position = 0;
        var cursor = new ArchiveCursor(archive);
        try
        {
            while (await cursor.MoveNextAsync(cancel))
            {
                if (cursor.Entry.Name.TrimEnd('/') == path)
                {
                    return cursor;
                }

                if (cursor.Extent > MaxSearchBytes)
                {
                    throw Errors.NotFound(
                        $"such file in the first {MaxSearchBytes >> 30} GiB of the archive; download it whole");
                }
            }

            throw Errors.NotFound("such file in the archive");
        }
        catch
        {
            await cursor.DisposeAsync();
            throw;
        }
    }

    private async Task<T> ThrottleAsync<T>(Func<Task<T>> search, CancellationToken cancel)
    {
        await _slots.WaitAsync(cancel);
        try
        {
            return await search();
        }
        catch (Exception error) when (ArchiveCursor.IsCorruption(error))
        {
            var why = $"the archive is damaged: {error.Message}";
            throw Errors.Unprocessable(why);
        }
        finally
        {
            _slots.Release();
        }
    }
}
