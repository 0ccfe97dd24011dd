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

    /// <summary>Prints a figure with its target, and returns <paramref name="holds"/>.</summary>
    public static bool Verdict(string figure, string target, bool holds)
    {
        Console.WriteLine($"{figure} (target: {target}): {(holds ? "holds" : "MISSED")}");
        return holds;
    }

    /// <summary>Checks the median of the rounds' ratios against the target.</summary>
    public static bool Compare(string what, string baseline, List<(double Ours, double Theirs)> rounds, double target)
    {
        var ratio = rounds.Select(round => round.Ours / round.Theirs).Median();
        return Verdict(
            $"{what}: {rounds.Select(round => round.Ours).Median():0} ms, "
            + $"{baseline} {rounds.Select(round => round.Theirs).Median():0} ms, ratio {ratio:0.000}",
            $"{target}",
            ratio <= target);
    }

    /// <summary>Waits, so that an agent's background clean-up does not slow the next baseline.</summary>
    public static Task CoolDownAsync() => Task.Delay(TimeSpan.FromSeconds(1));

    public static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidOperationException(otherwise);
        }
    }
}
