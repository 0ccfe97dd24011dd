using System.Runtime.InteropServices;

namespace Mynah.Runner.Host;

internal static partial class Posix
{
    private const int KillSignal = 9;
    private const int PipeSignal = 13;

    public static void Kill(int process) => _ = SendSignal(process, KillSignal);

    public static void KillGroup(int leader) => _ = SendSignal(-leader, KillSignal);

    /// <summary>
    /// .NET ignores SIGPIPE, and a child would inherit that, so that the left side of <c>… | head</c> would not end.
    /// A handler that does nothing, as getpid is, serves this process as well and is not inherited.
    /// </summary>
    public static void LetChildrenHavePipeSignal() =>
        _ = SetHandler(PipeSignal, NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), "getpid"));

    [LibraryImport("libc", EntryPoint = "signal")]
    private static partial nint SetHandler(int signal, nint handler);

    [LibraryImport("libc", EntryPoint = "kill")]
    private static partial int SendSignal(int process, int signal);
}
