using System.Globalization;
using static Mynah.Cli.Tests.Faults.Seeded.Fault;

namespace Mynah.Cli.Tests.Faults.Seeded;

/// <summary>The short form by default; scripts/fault-test sets <c>FAULT_SEED</c> for the full one.</summary>
public sealed class SeededFaultTests
{
    private static readonly Fault[] Few = [KillServer, KillAgent, CrashPostgres, CutOffAgent];
    private static readonly Fault[] Many = [.. Few, KillServer, KillServer, KillAgent, RestartPostgres];

    // The only ways in which these faults may cost a workflow.
    private static readonly string[] Losses =
        ["its agent was lost", "its agent was killed while it ran", "its agent came back without it"];

    [Fact]
    public async Task ServersAgentsAndPostgresFail_EachPushHasOnePipelineThatEnds_NothingRunsTwice_LogsAreWhole()
    {
        var seed = Environment.GetEnvironmentVariable("FAULT_SEED");
        using var cluster = new Cluster();
        await cluster.StartAsync();
        var injector = new FaultInjector(cluster, seed is null ? 0 : int.Parse(seed, CultureInfo.InvariantCulture));

        await (seed is null ? injector.RunAsync(24, [.. Few]) : injector.RunAsync(200, [.. Many]));
        await AwaitEndsAsync(cluster, injector);
        await injector.CallTheRollAsync();
        var pipelines = await AwaitEndsAsync(cluster, injector);

        var (starts, outcomes) = (File.ReadAllLines(injector.Starts), new List<string>());
        Assert.Distinct(starts);
        foreach (var (index, (repository, route, number)) in pipelines.Index())
        {
            var admin = cluster.Admin(index % 2);
            var pipeline = await admin.GetAsync($"{route}/pipelines/{number}");
            await CheckAsync(admin, route, pipeline, starts);
            Assert.True(!injector.Stranded.Contains(repository) || pipeline.Text("status") == "error", $"{pipeline}");
            outcomes.Add(pipeline.Text("status")!);
        }

        cluster.AssertAllRun();
        var counts = outcomes.CountBy(status => status).OrderByDescending(count => count.Value);
        TestContext.Current.TestOutputHelper?.WriteLine(
            $"outcome: {pipelines.Count} pipelines ({string.Join(", ", counts.Select(n => $"{n.Value} {n.Key}"))}), "
            + $"{starts.Length} workflows started, {injector.Pushers.Sum(pusher => pusher.Retries)} pushes repeated");
    }

    /// <summary>Waits until each accepted commit has a pipeline and all have ended. None may have two.</summary>
    private static async Task<List<(string, string, long)>> AwaitEndsAsync(Cluster cluster, FaultInjector injector)
    {
        var all = new List<(string, string, long)>();
        foreach (var pushers in injector.Pushers.GroupBy(pusher => pusher.Repository))
        {
            var (route, accepted) = (await cluster.RouteAsync(pushers.Key), pushers.SelectMany(one => one.Accepted));
            List<JsonNode> found = [];
            for (var left = int.MaxValue; left > 0;)
            {
                // The time limit is for each bit of progress, so a slow machine does not fail it.
                var before = left;
                await Eventually.TrueAsync(
                    async () =>
                    {
                        await Task.Delay(before == int.MaxValue ? 0 : 500);
                        found = await ListAsync(cluster, route);
                        var ended = found.Where(pipeline => (long)pipeline["finished"]! > 0);
                        left = accepted.Except(ended.Select(pipeline => pipeline.Text("commit"))).Count();
                        return left < before;
                    },
                    $"one more of the {left} pipelines that {pushers.Key} is owed has ended");
            }

            Assert.Equal(accepted.Order(), found.Select(pipeline => pipeline.Text("commit")).Order());
            all.AddRange(found.Select(pipeline => (pushers.Key, route, (long)pipeline["number"]!)));
        }

        return all;
    }

    private static async Task<List<JsonNode>> ListAsync(Cluster cluster, string route)
    {
        var found = new List<JsonNode>();
        for (var page = 1; await cluster.GetAsync($"{route}/pipelines?page={page}") is JsonArray { Count: > 0 } some;)
        {
            found.AddRange(some!);
            page++;
        }

        // One that is stored between two pages moves the others along.
        return [.. found.DistinctBy(pipeline => (long)pipeline["number"]!)];
    }

    private static async Task CheckAsync(ApiCaller admin, string route, JsonNode pipeline, string[] starts)
    {
        var commit = pipeline.Text("commit")!;
        foreach (var workflow in pipeline["workflows"]!.AsArray().Select(workflow => workflow!))
        {
            var (name, state) = (workflow.Text("name")!, workflow.Text("state"));
            var isLost = state == "error" && Losses.Any(workflow.Text("error")!.Contains);
            Assert.True(isLost || state is "success" or "killed" or "skipped" or "canceled", $"{pipeline}");
            if (pipeline.Step(name) is var step && step.Text("state") == "success")
            {
                Assert.Contains($"{commit} {name}", starts);
                var log = await admin.SendAsync("GET", $"{route}/logs/{pipeline["number"]}/{step["id"]}/download");
                Assert.Equal(FaultInjector.LogOf(commit), log.Text);
            }
            else
            {
                Assert.NotEqual("success", state);
            }
        }
    }
}
