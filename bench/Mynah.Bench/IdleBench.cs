using System.Globalization;
using static System.StringComparison;
using static Mynah.Bench.Figures;

namespace Mynah.Bench;

/// <summary>The resident memory of a server and of its agent, before any work and after some.</summary>
internal sealed class IdleBench(Lab lab)
{
    private const int Pipelines = 10;

    public async Task<bool> RunAsync()
    {
        var server = await BenchServer.StartAsync(lab, "server");
        var agent = await server.StartAgentAsync();
        var holds = await JudgeAsync("after the start", TimeSpan.FromSeconds(5));

        var workflow = (".woodpecker/build.yaml", $"steps: [{{name: s, image: {Lab.Image}, commands: [seq 10000]}}]");
        for (var number = 1; number <= Pipelines; number++)
        {
            await server.PushAsync(await lab.CommitAsync("app", workflow, ("round", $"{number}")));
            await server.AwaitSuccessAsync(1, number);
        }

        return holds & await JudgeAsync($"after {Pipelines} pipelines", TimeSpan.FromSeconds(15));

        async Task<bool> JudgeAsync(string when, TimeSpan rest)
        {
            await Task.Delay(rest);
            return Check($"an idle server {when}", server.Process, 80) & Check($"an idle agent {when}", agent, 30);
        }
    }

    private static bool Check(string what, Process process, int target)
    {
        process.Refresh();
        var megabytes = process.WorkingSet64 / 1e6;
        var own = File.ReadLines($"/proc/{process.Id}/status").First(line => line.StartsWith("RssAnon:", Ordinal));
        var anonymous = long.Parse(own.Split([' ', '\t'])[^2], CultureInfo.InvariantCulture) * 1024 / 1e6;
        var figure = $"{what}: {megabytes:0.0} MB, {anonymous:0.0} MB of it not from files";
        return Verdict(figure, $"{target} MB", megabytes <= target);
    }
}
