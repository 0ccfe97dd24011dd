using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace Mynah.Runner.Host;

/// <summary>
/// Names a process for good, although its id will be used again. What a run makes carries this name, so that a later
/// run can tell leftovers from the things of a run that is still going.
/// </summary>
/// <param name="Machine">Several machines may share one engine or one home folder.</param>
/// <param name="Boot">Nothing survives a restart.</param>
/// <param name="Namespace">An id means something only within its process namespace.</param>
/// <param name="Id">The process id.</param>
/// <param name="Started">When it started, in the system's own units.</param>
public sealed record ProcessIdentity(string Machine, string Boot, string Namespace, int Id, string Started)
{
    private static readonly Lazy<ProcessIdentity> Own = new(() => Of(Environment.ProcessId));

    public static ProcessIdentity Current => Own.Value;

    /// <summary>True only if it is certain: the process of another machine may be anything.</summary>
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

    /// <summary>Safe as a file's name and as a label.</summary>
    public override string ToString() => $"{Machine}-{Boot}-{Namespace}-{Id}-{Started}";

    private static string? StartOf(int id)
    {
        if (OperatingSystem.IsLinux())
        {
            // After the name, which may hold anything, come the state and then, 19 fields on, the start.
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
