using System.Runtime.InteropServices;

namespace Mynah.Runner.Host;

internal static partial class Posix
{
    private const int KillSignal = 9;
    private const int PipeSignal = 13;
    private const int NotPermitted = 1;

    public static void Kill(int process) => _ = SendSignal(process, KillSignal);

    public static void KillGroup(int leader) => _ = SendSignal(-leader, KillSignal);

    /// <summary>
    /// .NET ignores SIGPIPE, and children would inherit that, so the left side of <c>… | head</c> would never exit. A
    /// no-op handler (getpid) has the same effect on this process, but is not inherited.
    /// </summary>
    public static void RestoreSigpipeForChildren() =>
        _ = SetHandler(PipeSignal, NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), "getpid"));

    /// <summary>Whether a process exists and belongs to another user, even if /proc hides the process.</summary>
    public static bool IsAnotherUsers(int process) =>
        SendSignal(process, 0) != 0 && Marshal.GetLastPInvokeError() == NotPermitted;

    public static void CreateHardLink(string original, string path)
    {
        if (Link(original, path) != 0)
        {
            throw new IOException($"cannot link {path} to {original}: {Marshal.GetLastPInvokeErrorMessage()}");
        }
    }

    [LibraryImport("libc", EntryPoint = "signal")]
    private static partial nint SetHandler(int signal, nint handler);

    [LibraryImport("libc", EntryPoint = "kill", SetLastError = true)]
    private static partial int SendSignal(int process, int signal);

    [LibraryImport("libc", EntryPoint = "link", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Link(string original, string path);
}
