namespace Mynah.Server.Admin.Monitoring;

/// <summary>
/// Duration series by label set. Users choose branch and step names freely, so the least recently updated series are
/// evicted.
/// </summary>
internal sealed class DurationSeries
{
    private const int MaxSeries = 2000;

    private static readonly double[] Bounds = [1, 5, 10, 30, 60, 300, 600, 1800, 3600];

    // Ordered from the least to the most recently updated.
    private readonly OrderedDictionary<string, Series> _series = [];

    public void Add(string labels, double seconds)
    {
        var series = _series.Remove(labels, out var known) ? known : new Series();
        _series.Add(labels, series);
        if (_series.Count > MaxSeries)
        {
            _series.RemoveAt(0);
        }

        series.Count++;
        series.Sum += seconds;
        series.Last = seconds;
        foreach (var (index, bound) in Bounds.Index())
        {
            series.AtMost[index] += seconds <= bound ? 1 : 0;
        }
    }

    public void WriteCounts(Exposition text, string name, string type, string help)
    {
        text.Declare(name, type, help);
        foreach (var (labels, series) in _series)
        {
            text.Sample(name, labels, series.Count);
        }
    }

    public void WriteLast(Exposition text, string name, string help)
    {
        text.Declare(name, Exposition.Gauge, help);
        foreach (var (labels, series) in _series)
        {
            text.Sample(name, labels, series.Last);
        }
    }

    public void WriteHistogram(Exposition text, string name, string help)
    {
        text.Declare(name, Exposition.Histogram, help);
        foreach (var (labels, series) in _series)
        {
            foreach (var (bound, count) in Bounds.Zip(series.AtMost))
            {
                text.Sample($"{name}_bucket", $"{labels},le=\"{bound.ToString(CultureInfo.InvariantCulture)}\"", count);
            }

            text.Sample($"{name}_bucket", $"{labels},le=\"+Inf\"", series.Count);
            text.Sample($"{name}_sum", labels, series.Sum);
            text.Sample($"{name}_count", labels, series.Count);
        }
    }

    private sealed class Series
    {
        public long Count { get; set; }

        public double Sum { get; set; }

        public double Last { get; set; }

        public long[] AtMost { get; } = new long[Bounds.Length];
    }
}
