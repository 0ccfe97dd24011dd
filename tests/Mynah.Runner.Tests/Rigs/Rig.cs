using Mynah.Pipelines.Lifecycle;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using Mynah.Runner.Archives;
using Mynah.Runner.Artifacts;
using Mynah.Runner.Backends;
using Mynah.Runner.Caches;
using Mynah.Runner.Git;
using Mynah.Runner.Host;
using Mynah.Runner.Registries;
using Mynah.Runner.Secrets;
using Mynah.Runner.Workflows;
using Mynah.Storage;

namespace Mynah.Runner.Tests.Rigs;

/// <summary>Plans configs and runs them on a backend, with a project and caches that last from run to run.</summary>
internal abstract class Rig : IDisposable
{
    private readonly TemporaryFolder _state = new();

    protected Rig() => Scratch = ScratchFolder.Claim(_state["runs"]);

    public TemporaryFolder Project { get; } = new();

    public Dictionary<string, string> Secrets { get; } = [];

    /// <summary>Null takes every secret to exist, for any image.</summary>
    public IReadOnlyList<SecretRule>? SecretRules { get; set; }

    public Policy Policy { get; set; } = new() { Trust = Trust.All };

    public TimeProvider Clock { get; set; } = TimeProvider.System;

    public FindCredential Credentials { get; set; } = (_, _) => Task.FromResult<RegistryCredential?>(null);

    public Func<FailedStep, CancellationToken, Task>? Debug { get; set; }

    /// <summary>Hears the next run.</summary>
    public Transcript Next { get; private set; } = new();

    public CancellationTokenSource Stop { get; } = new(Eventually.Limit * 2);

    protected ScratchFolder Scratch { get; }

    public Task<Transcript> RunAsync(string workflow) => RunAsync((".mynah/main.yaml", workflow));

    /// <summary>The tasks of one Agola run, "ci", as a YAML list.</summary>
    public Task<Transcript> RunTasksAsync(string tasks) =>
        RunAsync((".agola/config.yml", $"runs:\n- name: ci\n  tasks:\n  {tasks.ReplaceLineEndings("\n  ")}"));

    /// <summary>Runs the workflows one at a time, and checks that they leave nothing behind.</summary>
    public async Task<Transcript> RunAsync(params (string Path, string Text)[] configs)
    {
        var (plan, transcript) = (Plan(configs), Next);
        Next = new Transcript();
        var pipeline = await ResourcesAsync();
        await using var backend = await ConnectAsync();
        var runner = new WorkflowRunner(new RunnerContext(backend, Scratch, Clock));
        var results = plan.Workflows.Select(_ => new WorkflowResult(Status.Skipped)).ToArray();
        var state = PipelineLifecycle.Apply(PipelineState.Initial(plan), new RunEvent.Created(), default).State;
        while (state.Workflows.FindIndex(workflow => workflow.IsQueued) is >= 0 and var next)
        {
            var job = pipeline.JobFor(plan, next, id => results[id].Outputs) with { Debug = Debug };
            results[next] = await runner.RunAsync(job, transcript.ObserverOf(job.Workflow), Stop.Token);
            state = PipelineLifecycle.Apply(state, new RunEvent.Ended(next, results[next].Status), default).State;
        }

        transcript.End(results);
        AssertNothingIsLeft();
        return transcript;
    }

    public Plan Plan(params (string Path, string Text)[] configs)
    {
        var trigger = new Trigger
        {
            Event = EventKind.Push,
            Repository = new Repository("acme", "app"),
            Commit = new Commit(new string('0', 40), "refs/heads/main") { Branch = "main" },
        };
        var result = Planner.Plan(new(new ConfigFiles(configs), trigger) { Policy = Policy, Secrets = SecretRules });
        Assert.True(result.Diagnostics.Count == 0, string.Join('\n', result.Diagnostics));
        return result.Plan!;
    }

    public abstract Task<IBackend> ConnectAsync();

    public virtual void Dispose()
    {
        Stop.Dispose();
        Project.Dispose();
        _state.Dispose();
    }

    protected abstract void AssertNothingIsLeft();

    private async Task<PipelineResources> ResourcesAsync()
    {
        var blobs = new FolderBlobStore(_state["blobs"], TimeProvider.System);
        var archives = new ArchiveStore(blobs, ArchiveLimits.Default, TimeProvider.System);
        var snapshot = new Snapshot(ScratchFolder.Claim(_state["snapshots"]), CancellationToken.None);
        var secrets = Secrets.ToDictionary(secret => secret.Key, secret => new Secret(secret.Value));
        return new PipelineResources(
            await snapshot.TakeAsync(Project.Path, tree: null),
            new CacheStore(archives, "app", new Retention(TimeSpan.FromDays(1), long.MaxValue)),
            new ArtifactStore(archives, Guid.NewGuid().ToString("N")))
        {
            Secrets = new SecretSet(secrets, secrets),
            Credentials = Credentials,
        };
    }
}
