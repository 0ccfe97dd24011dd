using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Mynah.Runner.Files;

namespace Mynah.Runner.Archives;

/// <summary>
/// Validates archive entries as they stream past. Every path must stay inside the archive, appear once, and have only
/// folders as parents, so that nothing is written through a link.
/// </summary>
internal sealed class EntryValidator(ArchiveLimits limits)
{
    // Linux's PATH_MAX.
    private const int MaxPathLength = 4096;

    private readonly Dictionary<Guid, Seen> _seen = [];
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

    /// <summary>Whether the folder has already appeared as an entry.</summary>
    public bool HasDirectory(string path) => _seen.GetValueOrDefault(Digest(path)) == Seen.Directory;

    /// <summary>Returns why the entry is invalid, or null.</summary>
    public string? Validate(FileEntry entry)
    {
        if (entry.Path.Length > MaxPathLength)
        {
            return $"a path is longer than the limit of {MaxPathLength} characters";
        }

        if (entry.Kind == FileKind.Other || !UnixPath.StaysInside(entry.Path))
        {
            return $"\"{entry.Path}\" is not a file, a folder or a link inside the archive";
        }

        if (entry.Kind == FileKind.HardLink && _seen.GetValueOrDefault(Digest(entry.LinkTarget!)) != Seen.File)
        {
            return $"\"{entry.Path}\" is a hard link to \"{entry.LinkTarget}\", which is not a file in the archive";
        }

        return ValidateParents(entry.Path) ?? ValidatePath(entry) ?? ValidateSize(entry);
    }

    /// <summary>Every path must be remembered, and a hash takes far less memory than the path.</summary>
    private static Guid Digest(string path)
    {
        Span<byte> hash = stackalloc byte[SHA256.HashSizeInBytes];
        SHA256.HashData(MemoryMarshal.AsBytes(path.AsSpan()), hash);
        return new Guid(hash[..16]);
    }

    private string? ValidateParents(string path)
    {
        for (var parent = UnixPath.Parent(path); parent.Length > 0; parent = UnixPath.Parent(parent))
        {
            var key = Digest(parent);
            if (!_seen.TryAdd(key, Seen.Parent))
            {
                return _seen[key] <= Seen.Directory
                    ? null
                    : $"\"{path}\" lies below \"{parent}\", which is no folder";
            }
        }

        return null;
    }

    private string? ValidatePath(FileEntry entry)
    {
        var key = Digest(entry.Path);
        if (_seen.TryGetValue(key, out var seen) && !(seen == Seen.Parent && entry.Kind == FileKind.Directory))
        {
            return $"two entries would be stored as \"{entry.Path}\"";
        }

        _seen[key] = entry.Kind switch
        {
            FileKind.Directory => Seen.Directory,
            FileKind.SymbolicLink => Seen.SymbolicLink,
            _ => Seen.File,
        };
        return null;
    }

    private string? ValidateSize(FileEntry entry)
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
