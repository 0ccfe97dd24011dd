using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Mynah.Cli.Serving;

/// <summary>
/// Gives memory back once a server or an agent has gone quiet. The collector runs only when memory is asked for, so the
/// garbage of the last build would stay, and so would the pages of code that only the start needed.
/// </summary>
internal sealed partial class IdleMemory : IDisposable
{
    private const long QuietBytes = 128 << 10;
    private const long WorthwhileBytes = 2 << 20;
    private const int DontNeed = 4;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    private readonly Timer _timer;
    private long _atLastLook;
    private long _atLastRelease = -WorthwhileBytes;

    public IdleMemory() => _timer = new Timer(_ => Look(), null, Interval, Interval);

    public void Dispose() => _timer.Dispose();

    private void Look()
    {
        var allocated = GC.GetTotalAllocatedBytes();
        var isQuiet = allocated - Interlocked.Exchange(ref _atLastLook, allocated) < QuietBytes;
        if (isQuiet && allocated - _atLastRelease >= WorthwhileBytes)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            if (OperatingSystem.IsLinux() && !RuntimeFeature.IsDynamicCodeSupported)
            {
                UnmapCode();
            }

            _atLastLook = _atLastRelease = GC.GetTotalAllocatedBytes();
        }
    }

    /// <summary>
    /// The pages stay in the kernel's cache while there is room, and come back when they are touched. Only a mapping
    /// that cannot be written and never was is the same as its file. A library's might change hands meanwhile.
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
