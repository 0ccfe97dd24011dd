using System.Runtime.CompilerServices;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Files;

namespace Mynah.Runner.Archives;

/// <summary>Merges part of an archive into one folder. All entries are checked before any is written.</summary>
internal sealed class UnpackTarget
{
    private readonly UnpackOptions _options;
    private readonly string _storedUnder;
    private readonly string _directory;
    private readonly ExistingFiles _existing;
    private readonly HashSet<string> _existingFolders = new(StringComparer.Ordinal);

    public UnpackTarget(UnpackOptions options, FileTarget target)
    {
        _options = options;
        _storedUnder = target.StoredUnder;
        _directory = options.Tree.Locate(target.Directory);
        _existing = new ExistingFiles(options.Tree, _directory);
    }

    public async ValueTask CheckAsync(FileEntry stored, CancellationToken cancel)
    {
        if (Relocate(stored) is not { } entry)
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
            && (kind == FileKind.Directory || !_options.Overwrite))
        {
            var cause = _options.Overwrite ? ", and is a folder, which a file cannot replace" : "";
            throw new StepException(Fault.Step, $"{UnixPath.Join(_directory, entry.Path)} already exists{cause}");
        }
    }

    public Task WriteAsync(IAsyncEnumerable<FileEntry> archive, CancellationToken cancel) =>
        _options.Tree.WriteAsync(_directory, MergeAsync(archive, cancel), cancel);

    private async ValueTask CheckFolderAsync(string folder, CancellationToken cancel)
    {
        switch (await _existing.KindAsync(folder, cancel))
        {
            case FileKind.Directory:
                _existingFolders.Add(folder);
                break;
            case not null:
                var path = UnixPath.Join(_directory, folder);
                throw new StepException(Fault.Step, $"{path} already exists, and is a file or a link, not a folder");
        }
    }

    /// <summary>Existing folders keep their owner and mode. Parents missing from the archive are created.</summary>
    private async IAsyncEnumerable<FileEntry> MergeAsync(
        IAsyncEnumerable<FileEntry> archive,
        [EnumeratorCancellation] CancellationToken cancel)
    {
        await foreach (var stored in archive.WithCancellation(cancel))
        {
            if (Relocate(stored) is not { } entry)
            {
                continue;
            }

            foreach (var parent in UnixPath.Parents(entry.Path).Where(_existingFolders.Add))
            {
                yield return new FileEntry(parent, FileKind.Directory, _options.Tree.FolderMode());
            }

            if (entry.Kind != FileKind.Directory || _existingFolders.Add(entry.Path))
            {
                yield return entry with
                {
                    Mode = entry.Mode & ~_options.Withheld,
                    Modified = _options.KeepTimes ? entry.Modified : null,
                };
            }
        }
    }

    private FileEntry? Relocate(FileEntry stored)
    {
        if (UnixPath.Below(_storedUnder, stored.Path) is null or "")
        {
            return null;
        }

        var entry = stored.Move(path => UnixPath.Below(_storedUnder, path)
            ?? throw new DamagedArchiveException($"\"{stored.Path}\" is a hard link into another folder"));
        return _options.Filter(entry) ? entry : null;
    }
}
