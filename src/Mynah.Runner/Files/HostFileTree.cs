using System.Runtime.CompilerServices;
using Mynah.Runner.Host;

namespace Mynah.Runner.Files;

/// <summary>Files on this machine. Links below the requested path are never followed.</summary>
public sealed class HostFileTree(string start, string home) : IFileTree, IHasHostFolder
{
    private static readonly EnumerationOptions Everything = new() { AttributesToSkip = 0, IgnoreInaccessible = false };

    public HostFileTree(string start)
        : this(start, start)
    {
    }

    public bool IsShared => false;

    /// <summary>A private folder on the same file system, from which files may be moved in.</summary>
    internal string? Staging { get; init; }

    public string Locate(string directory) => UnixPath.Resolve(start, directory, home);

    public Task<FileKind?> KindAsync(string path, CancellationToken cancel) => Task.FromResult(Kind(path));

    public async IAsyncEnumerable<FileEntry> ReadAsync(string path, [EnumeratorCancellation] CancellationToken cancel)
    {
        var waiting = new Stack<string>([""]);
        while (waiting.TryPop(out var relative))
        {
            cancel.ThrowIfCancellationRequested();
            var file = UnixPath.Join(path, relative);
            if (Describe(file) is not { } entry)
            {
                // The file was deleted after its folder was listed.
                continue;
            }

            // A pipe or a device looks like an empty file here, and opening one could block forever.
            await using var content = entry.Length == 0 ? null
                : RawName.IsRaw(file) ? RawFiles.OpenRead(file)
                : File.OpenRead(file);
            yield return entry with { Path = relative, Content = content };

            if (entry.Kind == FileKind.Directory)
            {
                foreach (var name in List(file).OrderDescending(StringComparer.Ordinal))
                {
                    waiting.Push(UnixPath.Join(relative, name));
                }
            }
        }
    }

    public async Task WriteAsync(string directory, IAsyncEnumerable<FileEntry> entries, CancellationToken cancel)
    {
        Directory.CreateDirectory(directory);

        // Folder modes are set last, because files cannot be written into a read-only folder.
        var folders = new Stack<(string Path, UnixFileMode Mode)>();
        await foreach (var entry in entries.WithCancellation(cancel))
        {
            var path = UnixPath.Join(directory, entry.Path);
            var present = Kind(path);
            if (present is not null && (present == FileKind.Directory) != (entry.Kind == FileKind.Directory))
            {
                throw new IOException($"{path} is in the way: a folder and a file cannot replace each other");
            }

            if (entry.Kind == FileKind.Directory)
            {
                if (present is null)
                {
                    CreateFolder(path);
                }

                folders.Push((path, entry.Mode));
                continue;
            }

            if (present is not null)
            {
                Action<string> delete = RawName.IsRaw(path) ? RawFiles.Delete : File.Delete;
                delete(path);
            }

            await WriteFileAsync(directory, path, entry, cancel);
        }

        foreach (var (path, mode) in folders)
        {
            Action<string, UnixFileMode> setMode = RawName.IsRaw(path) ? RawFiles.SetMode : File.SetUnixFileMode;
            setMode(path, mode);
        }
    }

    Task<HostFolder?> IHasHostFolder.FindHostFolderAsync(string directory, CancellationToken cancel) =>
        Task.FromResult(Staging is not null && OperatingSystem.IsLinux() && UnixPath.Below(start, directory) is { } path
            ? new HostFolder(Staging, start, path)
            : null);

    private static List<string> List(string folder)
    {
        if (RawName.IsRaw(folder))
        {
            return RawFiles.List(folder);
        }

        var names = Directory.EnumerateFileSystemEntries(folder, "*", Everything)
            .Select(entry => Path.GetFileName(entry))
            .ToList();
        return names.Exists(MayBeMisread) ? RawFiles.List(folder) : names;
    }

    /// <summary>Returns the entry without its path and content, or null if the file does not exist.</summary>
    private static FileEntry? Describe(string path)
    {
        if (RawName.IsRaw(path))
        {
            return RawFiles.Describe(path);
        }

        if (Kind(path) is not { } kind)
        {
            return null;
        }

        var info = new FileInfo(path);
        var target = kind == FileKind.SymbolicLink ? info.LinkTarget : null;
        var mode = kind == FileKind.SymbolicLink ? Modes.Open : File.GetUnixFileMode(path) & Modes.Open;
        return MayBeMisread(target ?? "") ? RawFiles.Describe(path) : new FileEntry("", kind, mode)
        {
            Modified = info.LastWriteTimeUtc,
            LinkTarget = target,
            Length = kind == FileKind.File ? info.Length : 0,
        };
    }

    private static bool MayBeMisread(string name) => name.Contains(RawName.Replacement) && OperatingSystem.IsLinux();

    private static void CreateFolder(string path)
    {
        if (RawName.IsRaw(path))
        {
            RawFiles.CreateFolder(path);
        }
        else
        {
            Directory.CreateDirectory(path);
        }
    }

    private static async Task WriteFileAsync(string directory, string path, FileEntry entry, CancellationToken cancel)
    {
        if (entry.Kind == FileKind.SymbolicLink && (RawName.IsRaw(path) || RawName.IsRaw(entry.LinkTarget!)))
        {
            RawFiles.CreateLink(path, entry.LinkTarget!);
            return;
        }

        if (entry.Kind == FileKind.SymbolicLink)
        {
            File.CreateSymbolicLink(path, entry.LinkTarget!);
            return;
        }

        if (entry.Kind == FileKind.HardLink)
        {
            var original = UnixPath.Join(directory, entry.LinkTarget!);
            if (Kind(original) != FileKind.File)
            {
                throw new IOException($"{original} is no file");
            }

            // Link instead of copying: links do not count toward the size limit, so copies could fill the disk.
            Posix.CreateHardLink(original, path);
            return;
        }

        await using var file = RawName.IsRaw(path)
            ? RawFiles.CreateNew(path)
            : new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, 0);
        await (entry.Content ?? Stream.Null).CopyToAsync(file, cancel);
        File.SetUnixFileMode(file.SafeFileHandle, entry.Mode);
        if (entry.Modified is { } modified)
        {
            File.SetLastWriteTimeUtc(file.SafeFileHandle, modified.UtcDateTime);
        }
    }

    private static FileKind? Kind(string path)
    {
        if (RawName.IsRaw(path))
        {
            return RawFiles.Describe(path)?.Kind;
        }

        // .NET strips a trailing "/." from a path before the system call.
        if (path.EndsWith("/.", StringComparison.Ordinal))
        {
            return Directory.Exists(path) ? FileKind.Directory : null;
        }

        var attributes = new FileInfo(path).Attributes;
        return (int)attributes == -1 ? null
            : attributes.HasFlag(FileAttributes.ReparsePoint) ? FileKind.SymbolicLink
            : attributes.HasFlag(FileAttributes.Directory) ? FileKind.Directory
            : FileKind.File;
    }
}
