using System.Runtime.InteropServices;

namespace Mynah.Runner.Host;

internal static partial class Posix
{
    private const int KillSignal = 9;

    public static void Kill(int process) => _ = SendSignal(process, KillSignal);

    public static void KillGroup(int leader) => _ = SendSignal(-leader, KillSignal);

    [LibraryImport("libc", EntryPoint = "kill")]
    private static partial int SendSignal(int process, int signal);
}
