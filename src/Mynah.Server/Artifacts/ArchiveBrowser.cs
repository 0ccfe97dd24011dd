using System.Formats.Tar;
using Mynah.Protocol.Api;
using Mynah.Server.Hosting;

namespace Mynah.Server.Artifacts;

/// <summary>
/// Looks into archives. Reaching an entry means unpacking all before it, which any reader of a public repository can
/// ask for; so searches take turns, and each goes only so far.
/// </summary>
internal sealed class ArchiveBrowser : IDisposable
{
    private const int MaxFiles = 10_000;
    private const int MaxNameCharacters = 2 << 20;
    private const long FurthestSearch = 4L << 30;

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

                if (cursor.Extent > FurthestSearch)
                {
                    return new ArtifactContents(files, IsComplete: false);
                }
            }

            return new ArtifactContents(files, IsComplete: true);
        },
        cancel);

    /// <summary>A cursor that is on the file's content. The caller disposes it.</summary>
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
            throw ApiException.BadRequest($"\"{path}\" is a folder or a link, and has no content of its own");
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

                if (cursor.Extent > FurthestSearch)
                {
                    throw ApiException.NotFound(
                        $"such file in the first {FurthestSearch >> 30} GiB of the archive; download it whole");
                }
            }

            throw ApiException.NotFound("such file in the archive");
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
        catch (Exception error) when (ArchiveCursor.IsDamage(error))
        {
            var why = $"the archive is damaged: {error.Message}";
            throw new ApiException(StatusCodes.Status422UnprocessableEntity, why);
        }
        finally
        {
            _slots.Release();
        }
    }
}
