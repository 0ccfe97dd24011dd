using System.Globalization;
using static Mynah.Bench.Figures;

namespace Mynah.Bench;

/// <summary>The whole process of <c>mynah lint</c> and <c>mynah plan</c>, in a git checkout.</summary>
internal sealed class PlanningBench(Lab lab)
{
    private const int Rounds = 31;

    public async Task<bool> RunAsync()
    {
        var checkout = await lab.CommitAsync("lint", Workflow(0, steps: 5));
        var lint = await TimeAsync(checkout, "lint", Workflow(0, steps: 5).Path);
        return Verdict($"mynah lint of one file: {lint:0.0} ms", "30 ms", lint <= 30)
            & await IsLinearAsync("files", size => Enumerable.Range(0, 10 * size).Select(file => Workflow(file, 20)))
            & await IsLinearAsync("steps", size => [Workflow(0, 100 * size)])
            & await IsLinearAsync("tasks", size => [Tasks(20 * size)]);
    }

    /// <summary>Every figure includes process start-up, so the check is on the increase between sizes.</summary>
    private async Task<bool> IsLinearAsync(string what, Func<int, IEnumerable<(string, string)>> config)
    {
        var figures = new List<(double Time, double Memory)>();
        foreach (var size in (int[])[1, 5, 10])
        {
            var checkout = await lab.CommitAsync($"{what}-{size}", config(size));
            await lab.RunAsync(checkout, "time", "-o", "../peak", "-f", "%M", lab.Mynah, "plan", "--json");
            var peak = double.Parse(await File.ReadAllTextAsync($"{checkout}/../peak"), CultureInfo.InvariantCulture);
            figures.Add((await TimeAsync(checkout, "plan", "--json"), peak * 1024 / 1e6));
        }

        // From size 1, linear growth rises 9/4 as much up to 10 as up to 5. Quadratic growth rises 99/24 as much.
        var (usual, five, ten) = (figures[0], figures[1], figures[2]);
        var rise = (ten.Time - usual.Time) / (five.Time - usual.Time);
        return Verdict(
            $"mynah plan with 1, 5 and 10 times the {what}: {usual.Time:0}, {five.Time:0} and {ten.Time:0} ms, "
            + $"{usual.Memory:0}, {five.Memory:0} and {ten.Memory:0} MB",
            "in step",
            rise < 3.2 && ten.Memory < 10 * usual.Memory);
    }

    private async Task<double> TimeAsync(string checkout, params string[] arguments)
    {
        var times = new List<double>();
        while (times.Count < Rounds)
        {
            var began = Stopwatch.GetTimestamp();
            await lab.RunAsync(checkout, lab.Mynah, arguments);
            times.Add(MillisecondsSince(began));
        }

        return times.Median();
    }

    private static (string Path, string Text) Workflow(int number, int steps) => (
        $".woodpecker/build-{number}.yaml",
        "when: {event: [push, pull_request]}\nsteps:\n" + string.Concat(Enumerable.Range(0, steps).Select(step => $$"""
            - name: step-{{step}}
              image: golang:1.24
              environment: {PART: part-{{step}}, COMMIT: '${CI_COMMIT_SHA:0:8}'}
              commands: [go build ./part-{{step}}, go test ./part-{{step}}]
              when: {branch: [main, 'release/*'], path: 'part-{{step}}/**'}

            """)));

    private static (string Path, string Text) Tasks(int count) => (".agola/config.jsonnet", $$"""
        local task(number) = {
          name: 'task-%d' % number,
          runtime: { containers: [{ image: 'golang:1.24' }] },
          depends: if number == 1 then [] else ['task-%d' % (number - 1)],
          steps: [{ type: 'run', command: 'go test ./part-%d' % part } for part in std.range(1, 10)],
        };
        { runs: [{ name: 'build', tasks: std.map(task, std.range(1, {{count}})) }] }
        """);
}
