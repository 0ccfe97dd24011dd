using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace Mynah.Runner.Host;

/// <summary>
/// Identifies a process uniquely, even after its pid is reused. A run labels its resources with this identity, so that
/// a later run can tell orphans from the resources of a live run.
/// </summary>
/// <param name="Machine">Identifies the machine. Several machines may share one engine or one home folder.</param>
/// <param name="Boot">Identifies the boot. Every process of an earlier boot has exited.</param>
/// <param name="Namespace">The pid namespace, within which the id is valid.</param>
/// <param name="Id">The process id.</param>
/// <param name="Started">The start time, in the system's own units.</param>
public sealed record ProcessIdentity(string Machine, string Boot, string Namespace, int Id, string Started)
{
    private static readonly Lazy<ProcessIdentity> Own = new(() => Of(Environment.ProcessId));

    public static ProcessIdentity Current => Own.Value;

    /// <summary>True only if the process has certainly exited. Always false for a process on another machine.</summary>
    public bool HasEnded =>
        Machine == Current.Machine
        && (Boot != Current.Boot || (Namespace == Current.Namespace && IsGone));

    private bool IsGone => StartOf(Id) is { } started ? started != Started : !Posix.IsAnotherUsers(Id);

    public static ProcessIdentity Of(int id) => new(
        Digest(Environment.MachineName + Read("/etc/machine-id")),
        Digest(Read("/proc/sys/kernel/random/boot_id")),
        Digest(new FileInfo("/proc/self/ns/pid").LinkTarget),
        id,
        StartOf(id) ?? "");

    public static ProcessIdentity? Parse(string text) =>
        text.Split('-') is [var machine, var boot, var space, var id, var started]
        && int.TryParse(id, CultureInfo.InvariantCulture, out var number)
            ? new ProcessIdentity(machine, boot, space, number, started)
            : null;

    /// <summary>Safe to use as a file name and as a label.</summary>
    public override string ToString() => $"{Machine}-{Boot}-{Namespace}-{Id}-{Started}";

    private static string? StartOf(int id)
    {
        if (OperatingSystem.IsLinux())
        {
            // The name field can contain anything. The state follows the name, and the start time is 19 fields later.
            var status = Read($"/proc/{id}/stat");
            var fields = status?[(status.LastIndexOf(')') + 2)..].Split(' ');
            return fields is [not "Z", ..] ? fields[19] : null;
        }

        try
        {
            using var process = Process.GetProcessById(id);
            return process.StartTime.ToUniversalTime().Ticks.ToString(CultureInfo.InvariantCulture);
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            return null;
        }
    }

    private static string? Read(string path)
    {
        try
        {
            return File.Exists(path) ? File.ReadAllText(path) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static string Digest(string? text) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text ?? "")), 0, 4);
}
