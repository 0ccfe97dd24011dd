using System.Runtime.CompilerServices;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Files;

namespace Mynah.Runner.Archives;

/// <summary>
/// A folder that part of an archive is merged into: first every entry is checked, then all are written.
/// </summary>
internal sealed class Destination
{
    private readonly Unpacking _unpacking;
    private readonly string _storedUnder;
    private readonly string _directory;
    private readonly ExistingFiles _existing;
    private readonly HashSet<string> _foldersThere = new(StringComparer.Ordinal);

    public Destination(Unpacking unpacking, FileTarget target)
    {
        _unpacking = unpacking;
        _storedUnder = target.StoredUnder;
        _directory = unpacking.Tree.Locate(target.Directory);
        _existing = new ExistingFiles(unpacking.Tree, _directory);
    }

    public async ValueTask CheckAsync(FileEntry stored, CancellationToken cancel)
    {
        if (Place(stored) is not { } entry)
        {
            return;
        }

        foreach (var folder in UnixPath.Parents(entry.Path))
        {
            await CheckFolderAsync(folder, cancel);
        }

        if (entry.Kind == FileKind.Directory)
        {
            await CheckFolderAsync(entry.Path, cancel);
        }
        else if (await _existing.KindAsync(entry.Path, cancel) is { } kind
            && (kind == FileKind.Directory || !_unpacking.Overwrite))
        {
            var cause = _unpacking.Overwrite ? ", and is a folder, which a file cannot replace" : "";
            throw new StepException(Fault.Step, $"{UnixPath.Join(_directory, entry.Path)} already exists{cause}");
        }
    }

    public Task WriteAsync(IAsyncEnumerable<FileEntry> archive, CancellationToken cancel) =>
        _unpacking.Tree.WriteAsync(_directory, MergeAsync(archive, cancel), cancel);

    private async ValueTask CheckFolderAsync(string folder, CancellationToken cancel)
    {
        switch (await _existing.KindAsync(folder, cancel))
        {
            case FileKind.Directory:
                _foldersThere.Add(folder);
                break;
            case not null:
                var path = UnixPath.Join(_directory, folder);
                throw new StepException(Fault.Step, $"{path} already exists, and is a file or a link, not a folder");
        }
    }

    /// <summary>Folders that are there keep their owner and mode; parents that the archive lacks are made.</summary>
    private async IAsyncEnumerable<FileEntry> MergeAsync(
        IAsyncEnumerable<FileEntry> archive,
        [EnumeratorCancellation] CancellationToken cancel)
    {
        await foreach (var stored in archive.WithCancellation(cancel))
        {
            if (Place(stored) is not { } entry)
            {
                continue;
            }

            foreach (var parent in UnixPath.Parents(entry.Path).Where(_foldersThere.Add))
            {
                yield return new FileEntry(parent, FileKind.Directory, _unpacking.Tree.FolderMode());
            }

            if (entry.Kind != FileKind.Directory || _foldersThere.Add(entry.Path))
            {
                yield return entry with
                {
                    Mode = entry.Mode & ~_unpacking.Withheld,
                    Modified = _unpacking.KeepTimes ? entry.Modified : null,
                };
            }
        }
    }

    private FileEntry? Place(FileEntry stored)
    {
        if (UnixPath.Below(_storedUnder, stored.Path) is null or "")
        {
            return null;
        }

        var entry = stored.Move(path => UnixPath.Below(_storedUnder, path)
            ?? throw new DamagedArchiveException($"\"{stored.Path}\" is a hard link into another folder"));
        return _unpacking.Filter(entry) ? entry : null;
    }
}
