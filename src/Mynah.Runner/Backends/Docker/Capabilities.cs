using System.Globalization;
using Docker.DotNet.Models;

namespace Mynah.Runner.Backends.Docker;

/// <summary>
/// Emulates privileged mode on a host that lacks a capability, such as a host inside a container. Docker before version
/// 23 requests every capability and fails. Like later versions, this requests only the available ones.
/// </summary>
internal static class Capabilities
{
    public const string Warning =
        "warning: the engine's host lacks a capability, so this container gets the others, and none of its devices";

    // Ordered by bit number.
    private static readonly string[] Names =
    [
        "CHOWN", "DAC_OVERRIDE", "DAC_READ_SEARCH", "FOWNER", "FSETID", "KILL", "SETGID", "SETUID", "SETPCAP",
        "LINUX_IMMUTABLE", "NET_BIND_SERVICE", "NET_BROADCAST", "NET_ADMIN", "NET_RAW", "IPC_LOCK", "IPC_OWNER",
        "SYS_MODULE", "SYS_RAWIO", "SYS_CHROOT", "SYS_PTRACE", "SYS_PACCT", "SYS_ADMIN", "SYS_BOOT", "SYS_NICE",
        "SYS_RESOURCE", "SYS_TIME", "SYS_TTY_CONFIG", "MKNOD", "LEASE", "AUDIT_WRITE", "AUDIT_CONTROL", "SETFCAP",
        "MAC_OVERRIDE", "MAC_ADMIN", "SYSLOG", "WAKE_ALARM", "BLOCK_SUSPEND", "AUDIT_READ",
    ];

    public static bool WereRefused(StepException error) =>
        OperatingSystem.IsLinux() && error.Message.Contains("unable to apply caps", StringComparison.Ordinal);

    /// <summary>The engine does not report its capabilities, so this uses this process's bounding set.</summary>
    public static void GrantAvailable(HostConfig host)
    {
        const string Field = "CapBnd:";
        var line = File.ReadLines("/proc/self/status").First(line => line.StartsWith(Field, StringComparison.Ordinal));
        var bounds = ulong.Parse(line.AsSpan(Field.Length), NumberStyles.HexNumber, CultureInfo.InvariantCulture);
        host.Privileged = false;
        host.CapAdd = [.. Names.Where((_, bit) => (bounds >> bit & 1) == 1)];
        host.SecurityOpt = ["seccomp=unconfined", "apparmor=unconfined"];
    }
}
