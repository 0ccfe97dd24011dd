using Mynah.Runner.Files;

namespace Mynah.Runner.Archives;

/// <summary>
/// What makes a stream of entries safe to unpack, checked as it passes: every path stays inside, appears once, and
/// has only folders above it, so nothing can be written through a link.
/// </summary>
internal sealed class EntryRules(ArchiveLimits limits)
{
    // Linux's own limit. Every path is remembered, so this also bounds the memory.
    private const int MaxPathLength = 4096;

    private readonly Dictionary<string, Seen> _seen = new(StringComparer.Ordinal);
    private long _bytes;

    private enum Seen : byte
    {
        /// <summary>A folder that is known only as the parent of another entry.</summary>
        Parent,
        Directory,
        File,
        SymbolicLink,
    }

    public int Files { get; private set; }

    public long Bytes => _bytes;

    /// <summary>Whether a folder already came as an entry of its own.</summary>
    public bool HasDirectory(string path) => _seen.TryGetValue(path, out var seen) && seen == Seen.Directory;

    /// <summary>Why the entry is not allowed, or null.</summary>
    public string? Admit(FileEntry entry)
    {
        if (entry.Path.Length > MaxPathLength)
        {
            return $"a path is longer than the limit of {MaxPathLength} characters";
        }

        if (entry.Kind == FileKind.Other || !UnixPath.StaysInside(entry.Path))
        {
            return $"\"{entry.Path}\" is not a file, a folder or a link inside the archive";
        }

        if (entry.Kind == FileKind.HardLink && _seen.GetValueOrDefault(entry.LinkTarget!) != Seen.File)
        {
            return $"\"{entry.Path}\" is a hard link to \"{entry.LinkTarget}\", which is not a file in the archive";
        }

        return AdmitParents(entry.Path) ?? AdmitPath(entry) ?? AdmitSize(entry);
    }

    private string? AdmitParents(string path)
    {
        for (var parent = UnixPath.Parent(path); parent.Length > 0; parent = UnixPath.Parent(parent))
        {
            if (!_seen.TryAdd(parent, Seen.Parent))
            {
                return _seen[parent] <= Seen.Directory
                    ? null
                    : $"\"{path}\" lies below \"{parent}\", which is no folder";
            }
        }

        return null;
    }

    private string? AdmitPath(FileEntry entry)
    {
        if (_seen.TryGetValue(entry.Path, out var seen) && !(seen == Seen.Parent && entry.Kind == FileKind.Directory))
        {
            return $"two entries would be stored as \"{entry.Path}\"";
        }

        _seen[entry.Path] = entry.Kind switch
        {
            FileKind.Directory => Seen.Directory,
            FileKind.SymbolicLink => Seen.SymbolicLink,
            _ => Seen.File,
        };
        return null;
    }

    private string? AdmitSize(FileEntry entry)
    {
        if (entry.Length > limits.MaxBytes - _bytes)
        {
            return $"the files are larger than the limit of {Sizes.Show(limits.MaxBytes)}";
        }

        _bytes += entry.Length;
        Files += entry.Kind == FileKind.Directory ? 0 : 1;
        return _seen.Count > limits.MaxEntries ? $"there are more files than the limit of {limits.MaxEntries}" : null;
    }
}
