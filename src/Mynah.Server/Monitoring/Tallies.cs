using System.Globalization;

namespace Mynah.Server.Monitoring;

/// <summary>Durations, by their labels. Users name branches and steps freely, so the stalest series give way.</summary>
internal sealed class Tallies
{
    private const int MostSeries = 2000;

    private static readonly double[] Bounds = [1, 5, 10, 30, 60, 300, 600, 1800, 3600];

    // The series that was last added to is last.
    private readonly OrderedDictionary<string, Tally> _series = [];

    public void Add(string labels, double seconds)
    {
        var tally = _series.Remove(labels, out var known) ? known : new Tally();
        _series.Add(labels, tally);
        if (_series.Count > MostSeries)
        {
            _series.RemoveAt(0);
        }

        tally.Count++;
        tally.Sum += seconds;
        tally.Last = seconds;
        foreach (var (index, bound) in Bounds.Index())
        {
            tally.AtMost[index] += seconds <= bound ? 1 : 0;
        }
    }

    public void WriteCounts(Exposition text, string name, string type, string help)
    {
        text.Declare(name, type, help);
        foreach (var (labels, tally) in _series)
        {
            text.Sample(name, labels, tally.Count);
        }
    }

    public void WriteLast(Exposition text, string name, string help)
    {
        text.Declare(name, Exposition.Gauge, help);
        foreach (var (labels, tally) in _series)
        {
            text.Sample(name, labels, tally.Last);
        }
    }

    public void WriteHistogram(Exposition text, string name, string help)
    {
        text.Declare(name, Exposition.Histogram, help);
        foreach (var (labels, tally) in _series)
        {
            foreach (var (bound, count) in Bounds.Zip(tally.AtMost))
            {
                text.Sample($"{name}_bucket", $"{labels},le=\"{bound.ToString(CultureInfo.InvariantCulture)}\"", count);
            }

            text.Sample($"{name}_bucket", $"{labels},le=\"+Inf\"", tally.Count);
            text.Sample($"{name}_sum", labels, tally.Sum);
            text.Sample($"{name}_count", labels, tally.Count);
        }
    }

    private sealed class Tally
    {
        public long Count { get; set; }

        public double Sum { get; set; }

        public double Last { get; set; }

        public long[] AtMost { get; } = new long[Bounds.Length];
    }
}
