namespace Mynah.Bench;

internal static class Figures
{
    public static double Percentile(this IEnumerable<double> samples, int percent)
    {
        var sorted = samples.Order().ToList();
        return sorted[(int)Math.Ceiling(sorted.Count * percent / 100.0) - 1];
    }

    public static double Median(this IEnumerable<double> samples) => samples.Percentile(50);

    public static double MillisecondsSince(long timestamp) => Stopwatch.GetElapsedTime(timestamp).TotalMilliseconds;

    /// <summary>Prints a figure with its target, and gives <paramref name="holds"/>.</summary>
    public static bool Verdict(string figure, string target, bool holds)
    {
        Console.WriteLine($"{figure} (target: {target}): {(holds ? "holds" : "MISSED")}");
        return holds;
    }

    public static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidOperationException(otherwise);
        }
    }
}
