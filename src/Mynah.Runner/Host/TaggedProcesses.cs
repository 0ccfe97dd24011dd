using System.Globalization;
using System.Text;

namespace Mynah.Runner.Host;

/// <summary>
/// Finds a local step's processes by an inherited environment variable. This also finds daemons, which leave their
/// process group. Linux only.
/// </summary>
internal static class TaggedProcesses
{
    public const string Variable = "MYNAH_STEP_TAG";

    private const int MaxRounds = 50;

    /// <summary>The tag starts with this process's identity, so that a later run can find the processes.</summary>
    public static string NewTag() => $"{ProcessIdentity.Current}.{Guid.NewGuid():N}";

    public static void Kill(string tagPrefix)
    {
        var needle = Encoding.UTF8.GetBytes($"{Variable}={tagPrefix}");

        // A process may fork between being found and being killed.
        for (var round = 0; round < MaxRounds && Find(needle) is { Count: > 0 } found; round++)
        {
            found.ForEach(Posix.Kill);
        }
    }

    private static List<int> Find(byte[] needle) => !OperatingSystem.IsLinux() ? [] :
    [
        .. Directory.EnumerateDirectories("/proc")
            .Select(folder => int.TryParse(Path.GetFileName(folder), CultureInfo.InvariantCulture, out var id) ? id : 0)
            .Where(id => id > 0 && id != Environment.ProcessId && Carries(id, needle)),
    ];

    private static bool Carries(int id, byte[] needle)
    {
        try
        {
            return File.ReadAllBytes($"/proc/{id}/environ").AsSpan().IndexOf(needle) >= 0;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
