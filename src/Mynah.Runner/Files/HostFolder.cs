using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Mynah.Runner.Files;

/// <summary>A file tree that may be on this machine, so that files can be moved in instead of copied.</summary>
internal interface IHasHostFolder
{
    /// <summary>Returns null if this process cannot access the folder directly.</summary>
    Task<HostFolder?> FindHostFolderAsync(string directory, CancellationToken cancel);
}

/// <summary>
/// Moves files into a tree by renaming them. A step may change the tree concurrently, so each folder in the path is
/// opened without following links, and then addressed by its file descriptor. Linux only.
/// </summary>
/// <param name="Staging">A folder on the tree's file system that no step can see.</param>
/// <param name="Root">The top of the tree, which no step can replace.</param>
/// <param name="RelativePath">The target folder, relative to <paramref name="Root"/>.</param>
internal sealed partial record HostFolder(string Staging, string Root, string RelativePath)
{
    private const int CloseOnExecute = 0x80000;
    private const int CurrentFolder = -100;
    private const uint OwnerField = 8;

    /// <summary>The mode to set on each folder in the path. Null leaves the modes unchanged.</summary>
    public UnixFileMode? FolderMode { get; init; }

    // O_DIRECTORY | O_NOFOLLOW.
    private static int FolderAndNoLink =>
        RuntimeInformation.ProcessArchitecture is Architecture.Arm or Architecture.Arm64 or Architecture.Ppc64le
            ? 0xC000
            : 0x30000;

    /// <summary>Whether a folder exists and is owned by this process's user.</summary>
    public static bool IsOwn(string folder)
    {
        // A struct statx, in which the owner is the sixth word.
        Span<uint> facts = stackalloc uint[64];
        return OperatingSystem.IsLinux()
            && Stat(CurrentFolder, folder, 0, OwnerField, facts) == 0
            && facts[5] == EffectiveUser();
    }

    /// <summary>Moves a staging folder's contents into the target. Returns false if anything was not moved.</summary>
    public bool TryMoveIn(string folder)
    {
        using var target = OpenTarget();
        return target is not null
            && !Directory.EnumerateFileSystemEntries(PathOf(target)).Any()
            && RawFiles.List(folder)
                .TrueForAll(name => RawFiles.TryRename(Path.Join(folder, name), Path.Join(PathOf(target), name)));
    }

    private SafeFileHandle? OpenTarget()
    {
        var folder = OpenFolder(Root);
        foreach (var name in RelativePath.Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            using var parent = folder;
            if (parent is null || name == "..")
            {
                return null;
            }

            var path = Path.Join(PathOf(parent), name);
            _ = MakeFolder(path, (uint)Modes.Folder);
            folder = OpenFolder(path);
        }

        return folder;
    }

    private SafeFileHandle? OpenFolder(string path)
    {
        var descriptor = Open(path, FolderAndNoLink | CloseOnExecute);
        if (descriptor < 0)
        {
            return null;
        }

        var folder = new SafeFileHandle(descriptor, ownsHandle: true);
        if (FolderMode is { } mode)
        {
            _ = SetMode(descriptor, (uint)mode);
        }

        return folder;
    }

    private static string PathOf(SafeFileHandle folder) => $"/proc/self/fd/{folder.DangerousGetHandle()}";

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "mkdir", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int MakeFolder(string path, uint mode);

    [LibraryImport("libc", EntryPoint = "fchmod")]
    private static partial int SetMode(int descriptor, uint mode);

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Stat(int folder, string path, int flags, uint fields, Span<uint> facts);

    [LibraryImport("libc", EntryPoint = "geteuid")]
    private static partial uint EffectiveUser();
}
