using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Mynah.Runner.Files;

/// <summary>A tree whose files may lie on this machine, where they can be moved in without being copied.</summary>
internal interface IHasHostFolder
{
    /// <summary>Null if that folder is out of this process's reach.</summary>
    Task<HostFolder?> FindHostFolderAsync(string directory, CancellationToken cancel);
}

/// <summary>
/// Moves files into a tree by renaming them. A step may change the tree meanwhile, so each folder on the way is opened
/// without following a link, and is then named by its descriptor. It works on Linux only.
/// </summary>
/// <param name="Staging">A folder on the tree's file system that no step can see.</param>
/// <param name="Root">The top of the tree, which no step can replace.</param>
/// <param name="RelativePath">From there to the folder to fill.</param>
internal sealed partial record HostFolder(string Staging, string Root, string RelativePath)
{
    private const int CloseOnExecute = 0x80000;
    private const int CurrentFolder = -100;
    private const uint OwnerField = 8;

    /// <summary>The mode for the folders on the way; null leaves them as they are made.</summary>
    public UnixFileMode? FolderMode { get; init; }

    // O_DIRECTORY | O_NOFOLLOW.
    private static int FolderAndNoLink =>
        RuntimeInformation.ProcessArchitecture is Architecture.Arm or Architecture.Arm64 or Architecture.Ppc64le
            ? 0xC000
            : 0x30000;

    /// <summary>Whether a folder is there and belongs to this process's user.</summary>
    public static bool IsOwn(string folder)
    {
        // A struct statx, in which the owner is the sixth word.
        Span<uint> facts = stackalloc uint[64];
        return OperatingSystem.IsLinux()
            && Stat(CurrentFolder, folder, 0, OwnerField, facts) == 0
            && facts[5] == EffectiveUser();
    }

    /// <summary>Moves what a folder in <see cref="Staging"/> holds. False if any of it is still there.</summary>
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
