using System.Collections.Concurrent;
using static Mynah.Bench.Figures;

namespace Mynah.Bench;

/// <summary>
/// Queues 10,000 workflows through the API. While they wait, 200 agents of another pool run chains of workflows, which
/// shows how soon one that becomes ready is handed out. Then 200 agents that suit the queue empty it.
/// </summary>
internal sealed class QueueBench(Lab lab)
{
    private const int Agents = 200;
    private const int Repositories = 20;
    private const int WorkflowsInPipeline = 10;

    // With these, about 200 workflows a second pass while the delay is measured.
    private const int Chains = 20;
    private const int Links = 40;
    private const int MeanWorkMilliseconds = 90;

    private readonly int _workflows = lab.Option("--workflows", 10_000);
    private readonly List<BenchServer> _servers = [];

    private BenchServer Server => _servers[0];

    public async Task<bool> RunAsync()
    {
        var url = lab.Option("--database");
        string[] shared = url is not null ? ["--database", url, "--storage", lab.Folder("all")] : [];
        var count = lab.Option("--servers", 1);
        Require(count == 1 || shared.Length > 0, "several servers need --database");
        while (_servers.Count < count)
        {
            _servers.Add(await BenchServer.StartAsync(lab, $"server-{_servers.Count}", shared));
        }

        Console.WriteLine($"{count} server(s) on {(shared is [] ? "SQLite" : "PostgreSQL")}, {Agents} agents");
        var repositories = await FillAsync();
        var isPrompt = await MeasureDelayAsync();
        return await MeasureThroughputAsync(repositories) && isPrompt;
    }

    private static (string, string) Workflow(int index, string pool, string keys = "") =>
        ($".woodpecker/w{index}.yaml", $$"""
            labels: {pool: {{pool}}}
            {{keys}}
            skip_clone: true
            steps: [{name: test, image: busybox, commands: [make test]}]
            """);

    private async Task<List<long>> FillAsync()
    {
        var began = Stopwatch.GetTimestamp();
        var files = Enumerable.Range(0, WorkflowsInPipeline).Select(index => Workflow(index, "queued"));
        var repositories = new ConcurrentBag<long>();
        await Parallel.ForAsync(0, Repositories, async (index, _) => repositories.Add(
            await Server.AddPipelinesAsync($"app-{index}", _workflows / Repositories / WorkflowsInPipeline, files)));

        var queued = (int)(await Server.GetAsync("/api/queue/info"))["stats"]!["pending_count"]!;
        Require(queued == _workflows, $"{queued} workflows are queued");
        Console.WriteLine($"queued {queued} workflows in {MillisecondsSince(began) / 1000:0.0} s");
        return [.. repositories];
    }

    /// <summary>From before an agent sends one workflow's end, until an agent has the next with all its data.</summary>
    private async Task<bool> MeasureDelayAsync()
    {
        var links = Enumerable.Range(0, Links)
            .Select(index => Workflow(index, "chains", index == 0 ? "" : $"depends_on: [w{index - 1}]"));
        await Server.AddPipelinesAsync("chains", Chains, links);
        var ended = new ConcurrentDictionary<string, long>();
        var delays = new ConcurrentBag<double>();
        static string PipelineOf(string title) => title[..title.LastIndexOf(' ')];

        var seconds = await ServeAsync("chains", Chains * Links, new Script
        {
            Offered = job =>
            {
                if (ended.TryGetValue(PipelineOf(job.Title), out var ready))
                {
                    delays.Add(MillisecondsSince(ready));
                }
            },
            WorkAsync = async job =>
            {
                await Task.Delay(Random.Shared.Next(MeanWorkMilliseconds / 2, MeanWorkMilliseconds * 3 / 2));
                ended[PipelineOf(job.Title)] = Stopwatch.GetTimestamp();
            },
        });
        return Verdict(
            $"ready to handed out, {delays.Count} times at {Chains * Links / seconds:0} a second: "
            + $"median {delays.Median():0.0} ms, most {delays.Max():0.0} ms, p99 {delays.Percentile(99):0.0} ms",
            "under 50 ms",
            delays.Percentile(99) < 50);
    }

    private async Task<bool> MeasureThroughputAsync(List<long> repositories)
    {
        double Busy() => _servers.Sum(server => server.Process.TotalProcessorTime.TotalMilliseconds);
        var (offers, before) = (0, Busy());
        var seconds = await ServeAsync(
            "queued",
            _workflows,
            new Script { Offered = _ => Interlocked.Increment(ref offers) });
        var each = (Busy() - before) / _workflows;

        Require(offers == _workflows, $"there were {offers} offers");
        foreach (var id in repositories)
        {
            var results = (await Server.GetAsync($"/api/repos/{id}/history")).AsArray();
            Require(results.All(result => (string?)result!["status"] == "success"), "a pipeline did not succeed");
        }

        return Verdict(
            $"handed out and finished {_workflows} workflows in {seconds:0.0} s, with {each:0.0} ms of the servers' "
            + $"processor time each: {_workflows / seconds:0} a second",
            "200",
            _workflows / seconds >= 200);
    }

    private Task<double> ServeAsync(string pool, int workflows, Script script) =>
        SimulatedAgent.ServeAsync(_servers, (pool, Agents), workflows, script);
}
