using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using static Mynah.Runner.Files.RawName;

namespace Mynah.Runner.Files;

/// <summary>
/// File operations for paths that may hold a <see cref="RawName"/>. They work on Linux only; macOS has no such names.
/// </summary>
internal static partial class RawFiles
{
    private const int CurrentFolder = -100;
    private const int NoFollow = 0x100;
    private const uint BasicFields = 0x7FF;
    private const int MaxPathBytes = 4096;

    // Both flag sets include O_CLOEXEC. The second is O_WRONLY | O_CREAT | O_EXCL.
    private const int ForReading = 0x80000;
    private const int ForCreating = 0x800C1;

    // In a struct dirent, the name follows two words, a length and a type.
    private static readonly int NameOffset = (2 * nint.Size) + 3;

    public static unsafe List<string> List(string folder)
    {
        var stream = OpenFolder(Encode(folder));
        Check(stream != 0, "list", folder);
        var names = new List<string>();
        for (var entry = ReadFolder(stream); entry != 0; entry = ReadFolder(stream))
        {
            names.Add(Decode(MemoryMarshal.CreateReadOnlySpanFromNullTerminated((byte*)(entry + NameOffset))));
        }

        _ = CloseFolder(stream);
        return names.FindAll(name => name is not ("." or ".."));
    }

    /// <summary>Returns the entry without path and content, or null if it is missing. Follows no link.</summary>
    public static FileEntry? Describe(string path)
    {
        // A struct statx: the mode is at byte 28, the size at byte 40, and the time of the last write at byte 112.
        Span<long> facts = stackalloc long[32];
        if (Stat(CurrentFolder, Encode(path), NoFollow, BasicFields, facts) != 0)
        {
            return null;
        }

        var mode = MemoryMarshal.Cast<long, ushort>(facts)[14];
        var kind = (mode >> 12) switch
        {
            4 => FileKind.Directory,
            10 => FileKind.SymbolicLink,
            _ => FileKind.File,
        };
        return new FileEntry("", kind, (UnixFileMode)mode & Modes.Open)
        {
            Modified = DateTimeOffset.FromUnixTimeSeconds(Math.Clamp(facts[14], 0, uint.MaxValue)),
            LinkTarget = kind == FileKind.SymbolicLink ? ReadLink(path) : null,
            Length = kind == FileKind.File ? facts[5] : 0,
        };
    }

    public static FileStream OpenRead(string path) => Open(path, ForReading, FileAccess.Read);

    public static FileStream CreateNew(string path) => Open(path, ForCreating, FileAccess.Write);

    public static void CreateFolder(string path) =>
        Check(MakeFolder(Encode(path), (uint)Modes.Open) == 0, "create", path);

    public static void CreateLink(string path, string target) =>
        Check(MakeLink(Encode(target), Encode(path)) == 0, "create", path);

    public static void Delete(string path) => Check(Unlink(Encode(path)) == 0, "delete", path);

    public static void SetMode(string path, UnixFileMode mode) =>
        Check(ChangeMode(Encode(path), (uint)mode) == 0, "set the mode of", path);

    public static bool TryRename(string from, string to) => Rename(Encode(from), Encode(to)) == 0;

    private static string ReadLink(string path)
    {
        Span<byte> target = stackalloc byte[MaxPathBytes];
        var length = (int)ReadLink(Encode(path), target, MaxPathBytes);
        Check(length >= 0, "read", path);
        return Decode(target[..length]);
    }

    private static FileStream Open(string path, int flags, FileAccess access)
    {
        var descriptor = Open(Encode(path), flags, (uint)Modes.OpenFile);
        Check(descriptor >= 0, "open", path);
        return new FileStream(new SafeFileHandle(descriptor, ownsHandle: true), access, bufferSize: 0);
    }

    private static void Check(bool hasSucceeded, string action, string path)
    {
        if (!hasSucceeded)
        {
            var cause = Marshal.GetLastPInvokeErrorMessage();
            throw new IOException($"cannot {action} {Printable(path)}: {cause}");
        }
    }

    [LibraryImport("libc", EntryPoint = "opendir", SetLastError = true)]
    private static partial nint OpenFolder(ReadOnlySpan<byte> path);

    [LibraryImport("libc", EntryPoint = "readdir")]
    private static partial nint ReadFolder(nint stream);

    [LibraryImport("libc", EntryPoint = "closedir")]
    private static partial int CloseFolder(nint stream);

    [LibraryImport("libc", EntryPoint = "statx")]
    private static partial int Stat(int folder, ReadOnlySpan<byte> path, int flags, uint fields, Span<long> facts);

    [LibraryImport("libc", EntryPoint = "readlink", SetLastError = true)]
    private static partial nint ReadLink(ReadOnlySpan<byte> path, Span<byte> target, nuint size);

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true)]
    private static partial int Open(ReadOnlySpan<byte> path, int flags, uint mode);

    [LibraryImport("libc", EntryPoint = "mkdir", SetLastError = true)]
    private static partial int MakeFolder(ReadOnlySpan<byte> path, uint mode);

    [LibraryImport("libc", EntryPoint = "symlink", SetLastError = true)]
    private static partial int MakeLink(ReadOnlySpan<byte> target, ReadOnlySpan<byte> path);

    [LibraryImport("libc", EntryPoint = "unlink", SetLastError = true)]
    private static partial int Unlink(ReadOnlySpan<byte> path);

    [LibraryImport("libc", EntryPoint = "chmod", SetLastError = true)]
    private static partial int ChangeMode(ReadOnlySpan<byte> path, uint mode);

    [LibraryImport("libc", EntryPoint = "rename")]
    private static partial int Rename(ReadOnlySpan<byte> from, ReadOnlySpan<byte> to);
}
