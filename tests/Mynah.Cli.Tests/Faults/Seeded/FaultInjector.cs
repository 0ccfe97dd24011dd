using static Mynah.Testing.TestWorkflow;

namespace Mynah.Cli.Tests.Faults.Seeded;

internal enum Fault
{
    KillServer,
    KillAgent,
    CrashPostgres,
    RestartPostgres,
    CutOffAgent,
}

/// <summary>
/// Pushes and faults, interleaved as a seed decides. Each fault strikes after a number of commits has been pushed, and
/// faults may overlap. How they meet the work is left to chance, so a seed repeats the plan and not each race.
/// </summary>
internal sealed class FaultInjector(Cluster cluster, int seed)
{
    public const int Lines = 300;

    private readonly Random _random = new(seed);
    private readonly List<Task> _faults = [];
    private readonly Dictionary<string, Task> _busy = [];
    private Queue<(int After, Func<Task> Strike, string Target)> _plan = [];
    private int _pushed;

    public List<Pusher> Pushers { get; } = [];

    /// <summary>Each workflow adds a line when it starts: its commit and its name.</summary>
    public string Starts => cluster.PathOf("starts");

    /// <summary>The repositories whose workflow was running on an agent that was cut off.</summary>
    public List<string> Stranded { get; } = [];

    public static string LogOf(string commit) =>
        string.Concat(Enumerable.Range(1, Lines).Select(line => $"{commit} {line}\n"));

    public async Task RunAsync(int pipelines, Fault[] faults)
    {
        _random.Shuffle(faults);
        _plan = new([.. faults.Select((fault, index) =>
            Plan(fault, after: (int)((index + 0.5 + (_random.NextDouble() / 2)) * pipelines / (faults.Length + 1))))]);

        var make = Workflow("make", "echo $CI_COMMIT_SHA > out", "artifacts: [out]");
        (string Repository, (string, string)[] Files)[] kinds =
        [
            ("acme/plain", [Workflow("build")]),
            ("acme/plain", [Workflow("build")]),
            ("acme/limited", [Workflow("build", keys: "concurrency: 2")]),
            ("acme/staged", [
                (make.Name, make.Text.Replace("skip_clone: true", "")),
                Workflow("use", "grep -q $CI_COMMIT_SHA out", "depends_on: [make]"),
            ]),
        ];
        var lines = kinds.Select((kind, index) =>
        {
            var pusher = NewPusher($"user{index}", kind.Repository);
            var commits = pusher.Prepare(pipelines / kinds.Length, kind.Files);
            return (Pusher: pusher, Commits: commits, Sizes: new Random(_random.Next()));
        }).ToList();
        await Task.WhenAll(lines.Select(line => PushAllAsync(line.Pusher, line.Commits, line.Sizes)));
        await Task.WhenAll(_faults);
    }

    /// <summary>Returns when each agent has run one more pipeline, which only it can run, to a success.</summary>
    public Task CallTheRollAsync() => Task.WhenAll(Enumerable.Range(0, 3).Select(async agent =>
    {
        var pusher = NewPusher($"roll{agent}", $"acme/roll{agent}");
        var commits = pusher.Prepare(3, Workflow("build", keys: $"labels: {{only: '{agent}'}}"));

        // A machine that stalls for longer than the short lease costs a workflow, and that is no defect.
        for (JsonNode? last = null; last?.Text("status") != "success";)
        {
            Assert.True(commits.TryDequeue(out var commit), $"agent {agent} does not work: {last}");
            await pusher.PushAsync(commit);
            var route = $"{await cluster.RouteAsync(pusher.Repository)}/pipelines/{pusher.Accepted.Count}";
            await Eventually.TrueAsync(async () => (long?)(last = await cluster.GetAsync(route))?["finished"] > 0);
        }
    }));

    /// <summary>Its log comes in two halves, with time for a fault in between.</summary>
    private (string Name, string Text) Workflow(string name, string between = "true", string keys = "") => Script(
        name,
        $"echo $CI_COMMIT_SHA {name} >> {Starts}; seq -f \"$CI_COMMIT_SHA %g\" 1 {Lines / 2}; {between}; "
            + $"sleep 0.$((CI_PIPELINE_NUMBER % 5)); seq -f \"$CI_COMMIT_SHA %g\" {(Lines / 2) + 1} {Lines}",
        keys);

    private Pusher NewPusher(string name, string repository)
    {
        Pushers.Add(new Pusher(cluster, name, repository, new Random(_random.Next())));
        return Pushers[^1];
    }

    private (int, Func<Task>, string) Plan(Fault fault, int after)
    {
        var (server, agent) = (_random.Next(2), _random.Next(3));
        var down = TimeSpan.FromMilliseconds(_random.Next(1500));
        TestContext.Current.TestOutputHelper?.WriteLine($"after {after} commits: {fault} {server} {agent} {down}");
        return fault switch
        {
            Fault.KillServer => (after, () => cluster.KillServerAsync(server, down), $"server {server}"),
            Fault.KillAgent => (after, () => cluster.KillAgentAsync(agent, down), $"agent {agent}"),
            Fault.CrashPostgres => (after, () => RestartPostgresAsync("crash", down), "postgres"),
            Fault.RestartPostgres => (after, () => RestartPostgresAsync("stop", down), "postgres"),
            _ => (after, CutOffWith(NewPusher($"held{after}", $"acme/held{after}")), "agent 2"),
        };
    }

    private async Task PushAllAsync(Pusher pusher, Queue<string> commits, Random random)
    {
        while (commits.Count > 0)
        {
            string[] some = [.. Enumerable.Range(0, Math.Min(random.Next(1, 5), commits.Count))
                .Select(_ => commits.Dequeue())];
            await pusher.PushAsync(some);
            await StrikeWhatIsDueAsync(some.Length);
        }
    }

    /// <summary>Returns when they have begun, so that no fault is put off until the work is over.</summary>
    private Task StrikeWhatIsDueAsync(int pushed)
    {
        lock (_faults)
        {
            var waits = new List<Task>();
            for (_pushed += pushed; _plan.TryPeek(out var next) && next.After <= _pushed; _plan.Dequeue())
            {
                var (before, strike) = (_busy.GetValueOrDefault(next.Target, Task.CompletedTask), next.Strike);
                waits.Add(before);
                _faults.Add(_busy[next.Target] = Task.Run(async () =>
                {
                    await before;
                    await strike();
                }));
            }

            return Task.WhenAll(waits);
        }
    }

    private async Task RestartPostgresAsync(string how, TimeSpan down)
    {
        cluster.Postgres.Do(how);
        await Task.Delay(down);
        cluster.Postgres.Do("start");
    }

    /// <summary>The agent is cut off in mid-step until its lease has run out, and then reports a success.</summary>
    private Func<Task> CutOffWith(Pusher pusher) => async () =>
    {
        var gate = new Gate(cluster.PathOf($"gate-{Guid.NewGuid():N}"));
        var commit = pusher.Prepare(1, Workflow("held", gate.Wait, "labels: {only: '2'}")).Dequeue();
        await pusher.PushAsync(commit);
        var route = $"{await cluster.RouteAsync(pusher.Repository)}/pipelines/1";
        async Task<bool> HasEndedAsync() => (long?)(await cluster.GetAsync(route))?["finished"] > 0;

        // On a slow machine the agent may lose it sooner, by the other faults.
        await Eventually.TrueAsync(async () =>
            (File.Exists(Starts) && File.ReadAllText(Starts).Contains(commit)) || await HasEndedAsync());
        var healed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        cluster.CutOffUntil(healed.Task);
        gate.Open();
        await Eventually.TrueAsync(HasEndedAsync);
        Stranded.Add(pusher.Repository);
        healed.SetResult();
    };
}
