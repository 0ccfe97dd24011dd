using System.Runtime.InteropServices;

namespace Mynah.Cli.Terminals;

/// <summary>
/// Accesses the standard streams through libc. System.Console is avoided because it sends its own escape codes to the
/// terminal, changes the terminal's modes, and cannot cancel a read.
/// </summary>
internal static partial class Libc
{
    public const int Input = 0;
    public const int Output = 1;
    public const int Errors = 2;

    /// <summary>Large enough for a termios structure on any system. The structure is treated as opaque.</summary>
    public const int TerminalModesSize = 256;

    private const short Readable = 1;
    private const short Writable = 4;
    private const int Interrupted = 4;

    private static int WouldBlock => OperatingSystem.IsLinux() ? 11 : 35;

    public static bool IsTerminal(int descriptor) => IsATty(descriptor) == 1;

    /// <summary>Returns null if the descriptor is not a terminal, or the terminal has no size.</summary>
    public static unsafe (int Columns, int Rows)? WindowOf(int descriptor)
    {
        var size = stackalloc ushort[4];
        var request = OperatingSystem.IsLinux() ? 0x5413u : 0x40087468u;
        return Control(descriptor, request, size, 0, 0, 0, 0, 0, size) == 0 && size[0] > 0 && size[1] > 0
            ? (size[1], size[0])
            : null;
    }

    /// <summary>Discards input that was typed but not read yet.</summary>
    public static void DiscardInput() => _ = Flush(Input, OperatingSystem.IsLinux() ? 0 : 1);

    public static bool WaitForInput(int milliseconds) => Wait(Input, Readable, milliseconds);

    public static int ReadInput(Span<byte> buffer) => (int)Math.Max(Read(Input, buffer, buffer.Length), 0);

    /// <summary>Returns errno, or 0 on success.</summary>
    public static int WriteAll(int descriptor, ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            var written = (int)Write(descriptor, bytes, bytes.Length);
            var error = written < 0 ? Marshal.GetLastPInvokeError() : 0;
            if (error == WouldBlock)
            {
                Wait(descriptor, Writable, -1);
            }
            else if (error is not (0 or Interrupted))
            {
                return error;
            }

            bytes = bytes[Math.Max(written, 0)..];
        }

        return 0;
    }

    [LibraryImport("libc", EntryPoint = "tcgetattr")]
    public static partial int GetModes(int descriptor, Span<byte> modes);

    [LibraryImport("libc", EntryPoint = "tcsetattr")]
    public static partial int SetModes(int descriptor, int when, ReadOnlySpan<byte> modes);

    [LibraryImport("libc", EntryPoint = "cfmakeraw")]
    public static partial void MakeRaw(Span<byte> modes);

    /// <summary>Returns the path with symlinks resolved, or null if the path does not exist.</summary>
    [LibraryImport("libc", EntryPoint = "realpath", StringMarshalling = StringMarshalling.Utf8)]
    public static partial string? RealPath(string path, nint buffer = 0);

    private static bool Wait(int descriptor, short events, int milliseconds)
    {
        var request = new PollRequest(descriptor, events, 0);
        return Poll(ref request, 1, milliseconds) > 0;
    }

    // ioctl is variadic, and Apple ARM reads variadic arguments from the stack. The ninth argument goes there.
    [LibraryImport("libc", EntryPoint = "ioctl")]
    private static unsafe partial int Control(
        int descriptor, nuint request, void* argument, nint x3, nint x4, nint x5, nint x6, nint x7, void* onStack);

    [LibraryImport("libc", EntryPoint = "tcflush")]
    private static partial int Flush(int descriptor, int queue);

    [LibraryImport("libc", EntryPoint = "isatty")]
    private static partial int IsATty(int descriptor);

    [LibraryImport("libc", EntryPoint = "poll")]
    private static partial int Poll(ref PollRequest request, nuint count, int milliseconds);

    [LibraryImport("libc", EntryPoint = "read")]
    private static partial nint Read(int descriptor, Span<byte> buffer, nint count);

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    private static partial nint Write(int descriptor, ReadOnlySpan<byte> buffer, nint count);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct PollRequest(int Descriptor, short Events, short Happened);
}
