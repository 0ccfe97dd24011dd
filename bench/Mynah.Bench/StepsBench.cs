using System.Globalization;
using System.Text.RegularExpressions;
using static Mynah.Bench.Figures;

namespace Mynah.Bench;

/// <summary>Alternates <c>mynah run</c> and the baseline on the same engine.</summary>
internal sealed partial class StepsBench(Lab lab)
{
    private const string Run =
        "exec \"$0\" run --backend docker --secret a=first-secret --secret b=other-secret >\"$1\"";

    public async Task<bool> RunAsync()
    {
        var chosen = Array.FindAll(Workload.All, work => (lab.Option("--only") ?? work.Name) == work.Name);
        Require(chosen.Length > 0, $"--only takes one of {string.Join(", ", Workload.All.Select(work => work.Name))}");
        using var baseline = new Baseline();
        var holds = true;
        foreach (var work in chosen)
        {
            holds &= await MeasureAsync(work, baseline);
        }

        return holds;
    }

    private async Task<bool> MeasureAsync(Workload work, Baseline baseline)
    {
        var checkout = await lab.CommitAsync(work.Name, work.Config);
        var (file, rounds) = (Path.Combine(lab.Folder("local"), "output"), new List<(double, double)>());
        while (rounds.Count < lab.Option("--rounds", 3))
        {
            var began = Stopwatch.GetTimestamp();
            await lab.RunAsync(checkout, "sh", "-c", Run, lab.Mynah, file);
            var (ours, output) = (MillisecondsSince(began), await File.ReadAllTextAsync(file));
            var lines = output.AsSpan().Count($"] {Workload.Line}\n");
            Require(work.Name != "log" || lines == 1_000_000, $"the log has {lines} of its lines");

            began = Stopwatch.GetTimestamp();
            var replayed = await baseline.RunAsync(work.Stages, work.Services);
            rounds.Add(work.IsGap ? (Gap(output), Gap(replayed)) : (ours, MillisecondsSince(began)));
        }

        return Compare(work.Title, "baseline", rounds, work.Target);
    }

    /// <summary>The median time from one step's last command to the next one's first, by their own clock.</summary>
    private static double Gap(string output) => Stamp().Matches(output)
        .Select(stamp => 1000 * double.Parse(stamp.Groups[1].Value, CultureInfo.InvariantCulture))
        .Skip(1)
        .Chunk(2)
        .Where(pair => pair.Length == 2)
        .Select(pair => pair[1] - pair[0])
        .Median();

    [GeneratedRegex(@"@ (\d+\.\d+)")]
    private static partial Regex Stamp();
}
