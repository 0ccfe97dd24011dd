using Mynah.Pipelines.Scheduling;
using static Mynah.Bench.Figures;

namespace Mynah.Bench;

/// <summary>Shows that an event costs the server what it touches, and not what its pipeline holds.</summary>
internal sealed class LargePipelineBench(Lab lab)
{
    private const int Workflows = 2000;
    private const int Combinations = 4;
    private const int Rounds = 5;

    private BenchServer _server = null!;

    public async Task<bool> RunAsync()
    {
        _server = await BenchServer.StartAsync(lab, "server");
        var (small, large) = (await CostOfAWorkflowAsync(100), await CostOfAWorkflowAsync(Workflows));
        var isFlat = Verdict(
            $"a workflow costs the server {small:0.00} ms among 100 and {large:0.00} ms among {Workflows}: "
            + $"{large / small:0.00}",
            "2",
            large <= 2 * small);

        var (brief, lengthy) = (await TimeToSkipAsync(50), await TimeToSkipAsync(500));
        return Verdict(
            $"skipping a chain takes {brief:0.0} ms for 50x{Combinations} and {lengthy:0.0} ms for 500x{Combinations}: "
            + $"{lengthy / brief:0.0}",
            "12",
            lengthy <= 12 * brief) && isFlat;
    }

    private static (string, string) MatrixFile(int index, string keys) => ($".woodpecker/w{index:000}.yaml", $$"""
        matrix: {N: [{{string.Join(", ", Enumerable.Range(1, Combinations))}}]}
        labels: {pool: large}
        {{keys}}
        skip_clone: true
        steps: [{name: test, image: busybox, commands: [make test]}]
        """);

    /// <summary>The server's processor time, for the same number of workflows in pipelines of this size.</summary>
    private async Task<double> CostOfAWorkflowAsync(int size)
    {
        var files = Enumerable.Range(0, size / Combinations).Select(index => MatrixFile(index, ""));
        var repository = await _server.AddPipelinesAsync($"flat-{size}", Workflows / size, files);
        var before = _server.Process.TotalProcessorTime;
        await SimulatedAgent.ServeAsync([_server], ("large", 10), Workflows, new Script());
        var cost = (_server.Process.TotalProcessorTime - before).TotalMilliseconds / Workflows;
        await _server.AwaitSuccessAsync(repository, Workflows / size);
        return cost;
    }

    /// <summary>From before the last workflow of the chain's head reports its failure, until that is stored.</summary>
    private async Task<double> TimeToSkipAsync(int links)
    {
        var files = Enumerable.Range(0, links)
            .Select(index => MatrixFile(index, index == 0 ? "" : $"depends_on: [w{index - 1:000}]"));
        var repository = await _server.AddPipelinesAsync($"chain-{links}", Rounds, files);
        var (sent, times) = (0L, new List<double>());
        await SimulatedAgent.ServeAsync([_server], ("large", 1), Rounds * Combinations, new Script
        {
            Result = Status.Failure,
            WorkAsync = _ => Task.FromResult(sent = Stopwatch.GetTimestamp()),
            Closed = job => times.AddRange(job.Position == Combinations - 1 ? [MillisecondsSince(sent)] : []),
        });

        var last = await _server.GetAsync($"/api/repos/{repository}/pipelines/{Rounds}");
        var skipped = last["workflows"]!.AsArray().Count(workflow => (string?)workflow!["state"] == "skipped");
        Require(skipped == (links - 1) * Combinations && times.Count == Rounds, $"{skipped} workflows were skipped");
        return times.Median();
    }
}
