using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Mynah.Cli.Commands;

/// <summary>
/// Releases memory when a server or an agent is idle. The GC runs only on allocation, so the last build's garbage would
/// otherwise stay resident, as would the code pages that only start-up used.
/// </summary>
internal sealed partial class IdleMemory : IDisposable
{
    private const long QuietBytes = 128 << 10;
    private const long WorthwhileBytes = 2 << 20;
    private const int DontNeed = 4;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    private readonly Timer _timer;
    private long _atLastCheck;
    private long _atLastRelease = -WorthwhileBytes;

    public IdleMemory() => _timer = new Timer(_ => Check(), null, Interval, Interval);

    public void Dispose() => _timer.Dispose();

    private void Check()
    {
        var allocated = GC.GetTotalAllocatedBytes();
        var isQuiet = allocated - Interlocked.Exchange(ref _atLastCheck, allocated) < QuietBytes;
        if (isQuiet && allocated - _atLastRelease >= WorthwhileBytes)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            if (OperatingSystem.IsLinux() && !RuntimeFeature.IsDynamicCodeSupported)
            {
                UnmapCode();
            }

            _atLastCheck = _atLastRelease = GC.GetTotalAllocatedBytes();
        }
    }

    /// <summary>
    /// Drops the program's code pages from memory. They stay in the page cache, and fault back in when used. This is
    /// safe only for a read-only mapping that was never modified. Libraries are skipped, because their address ranges
    /// could be reused meanwhile.
    /// </summary>
    private static void UnmapCode()
    {
        const string Mappings = "/proc/self/smaps";

        var (unchanged, range) = (new List<string>(), (string?)null);
        foreach (var line in File.Exists(Mappings) ? File.ReadLines(Mappings) : [])
        {
            if (!char.IsAsciiLetterUpper(line[0]))
            {
                var isOwn = line.EndsWith($" {Environment.ProcessPath}", StringComparison.Ordinal);
                range = isOwn && line.Split(' ') is [var span, "r-xp" or "r--p", ..] ? span : null;
            }
            else if (range is not null && line.StartsWith("Anonymous:", StringComparison.Ordinal))
            {
                range = line.EndsWith(" 0 kB", StringComparison.Ordinal) ? range : null;
            }
            else if (range is not null && line.StartsWith("Swap:", StringComparison.Ordinal))
            {
                unchanged.AddRange(line.EndsWith(" 0 kB", StringComparison.Ordinal) ? [range] : []);
            }
        }

        foreach (var ends in unchanged.Select(span => Array.ConvertAll(span.Split('-'), Address)))
        {
            _ = Advise(ends[0], ends[1] - ends[0], DontNeed);
        }
    }

    private static nuint Address(string hex) => nuint.Parse(hex, NumberStyles.HexNumber, CultureInfo.InvariantCulture);

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nuint address, nuint length, int advice);
}
