using System.Runtime.CompilerServices;
using Mynah.Pipelines.Patterns;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Files;

namespace Mynah.Runner.Archives;

/// <summary>Finds the entries of a file set, reading no more of the tree than its patterns can match.</summary>
internal sealed class FileSelector
{
    private readonly IFileTree _tree;
    private readonly FileSet _set;
    private readonly string _directory;
    private readonly List<Glob> _patterns;

    public FileSelector(IFileTree tree, FileSet set)
    {
        _tree = tree;
        _set = set;
        _directory = tree.Locate(set.Directory);
        _patterns = [.. set.Patterns.Select(Parse)];
    }

    /// <summary>The entries, with paths relative to the set's folder.</summary>
    public async IAsyncEnumerable<FileEntry> SelectAsync([EnumeratorCancellation] CancellationToken cancel)
    {
        if (await _tree.KindAsync(UnixPath.Join(_directory, "."), cancel) != FileKind.Directory)
        {
            if (_set.MayBeMissing)
            {
                yield break;
            }

            throw new StepException(Fault.Step, $"there is no folder {_directory} to save files from");
        }

        foreach (var root in Roots())
        {
            if (await IsBelowFoldersAsync(root, cancel))
            {
                await foreach (var entry in SelectBelowAsync(root, cancel))
                {
                    yield return entry;
                }
            }
        }
    }

    private async IAsyncEnumerable<FileEntry> SelectBelowAsync(
        string root,
        [EnumeratorCancellation] CancellationToken cancel)
    {
        // Hard links whose target is not a selected regular file. Each is read again separately.
        var orphans = new List<string>();
        var notFiles = new HashSet<string>(StringComparer.Ordinal);
        await foreach (var found in _tree.ReadAsync(UnixPath.Join(_directory, root.Length == 0 ? "." : root), cancel))
        {
            var entry = found.Move(path => UnixPath.Join(root, path));
            if (!Matches(entry.Path))
            {
                continue;
            }

            if (entry.Kind is FileKind.SymbolicLink or FileKind.Other)
            {
                notFiles.Add(entry.Path);
            }

            if (entry is { Kind: FileKind.HardLink, LinkTarget: { } first }
                && (!Matches(first) || notFiles.Contains(first)))
            {
                orphans.Add(entry.Path);
            }
            else if (entry.Kind != FileKind.Other)
            {
                yield return entry;
            }
        }

        foreach (var orphan in orphans)
        {
            var again = _tree.ReadAsync(UnixPath.Join(_directory, orphan), cancel);
            await foreach (var entry in again.Where(entry => entry.Kind != FileKind.Other))
            {
                yield return entry.Move(path => UnixPath.Join(orphan, path));
            }
        }
    }

    private bool Matches(string path) => path.Length > 0 && _patterns.Exists(pattern => pattern.Matches(path));

    /// <summary>Returns the fewest paths that contain all matches. Ignores patterns that leave the folder.</summary>
    private IEnumerable<string> Roots()
    {
        var roots = _patterns
            .Select(pattern => pattern.LiteralFolder)
            .Where(root => root.Length == 0 || UnixPath.StaysInside(root))
            .ToHashSet(StringComparer.Ordinal);
        return roots.Contains("")
            ? [""]
            : roots.Where(root => !UnixPath.Parents(root).Any(roots.Contains)).Order(StringComparer.Ordinal);
    }

    /// <summary>Checks that no parent is a link, because a full walk would not follow links either.</summary>
    private async Task<bool> IsBelowFoldersAsync(string root, CancellationToken cancel)
    {
        foreach (var parent in UnixPath.Parents(root))
        {
            if (await _tree.KindAsync(UnixPath.Join(_directory, parent), cancel) != FileKind.Directory)
            {
                return false;
            }
        }

        return true;
    }

    private static Glob Parse(string pattern) => Glob.Parse(pattern).IsGood(out var glob, out var problem)
        ? glob
        : throw new StepException(Fault.Step, $"bad pattern \"{pattern}\": {problem.Message}");
}
