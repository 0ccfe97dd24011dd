using Mynah.Agent.Connection;
using Mynah.Agent.Journals;
using Mynah.Agent.Mirrors;
using Mynah.Pipelines.Scheduling;
using Mynah.Protocol.Agents;
using Mynah.Runner;
using Mynah.Runner.Archives;
using Mynah.Runner.Artifacts;
using Mynah.Runner.Backends;
using Mynah.Runner.Caches;
using Mynah.Runner.Registries;
using Mynah.Runner.Secrets;
using Mynah.Runner.Workflows;
using Mynah.Storage;

namespace Mynah.Agent.Jobs;

/// <summary>Runs a job with the same runner as <c>mynah run</c>, and always writes the journal's end record.</summary>
internal sealed class JobRunner(AgentOptions options, AgentFolder folder, ServerPool servers, IBackend backend)
{
    // A timer's limit is 49 days.
    private static readonly TimeSpan MaxTimeout = TimeSpan.FromDays(45);

    // Only the server evicts caches.
    private static readonly Retention Forever = new(TimeSpan.MaxValue, long.MaxValue);

    private readonly MirrorStore _mirrors = new(folder.Mirrors, options.Clock);

    private readonly WorkflowRunner _runner = new(new RunnerContext(backend, folder.Scratch, options.Clock));

    public async Task RunAsync(Job job, ActiveJob active, CancellationToken abort)
    {
        options.Log($"{job.Title}: started");
        WorkflowReport report;
        try
        {
            report = FindUnsupportedStep(job) ?? await RunUntilStoppedAsync(job, active, abort);
        }
        catch (Exception error)
        {
            options.Log($"{job.Title}: {error.Describe()}");
            report = new WorkflowReport(Status.Failure, $"the agent failed: {error.Message}", IsSystemFault: true);
        }

        active.Journal!.End(report);
        options.Log($"{job.Title}: {report.Status.Name()}{(report.Reason is null ? "" : $": {report.Reason}")}");
    }

    /// <summary>Fails the workflow if the backend cannot run a step, so no isolation setting is ignored.</summary>
    private WorkflowReport? FindUnsupportedStep(Job job) => job.Workflow.Steps
        .Where(step => step.Skip is null)
        .Select(step => backend.Refuses(step) is { } why
            ? new WorkflowReport(Status.Failure, $"{step.Source}: step \"{step.Name}\" cannot run on its agent: {why}")
            : null)
        .FirstOrDefault(refusal => refusal is not null);

    private async Task<WorkflowReport> RunUntilStoppedAsync(Job job, ActiveJob active, CancellationToken abort)
    {
        // The first reason to stop the workflow, other than a cancellation.
        var failure = new TaskCompletionSource<WorkflowReport>(TaskCreationOptions.RunContinuationsAsynchronously);
        void Fail(Fault fault, string reason) =>
            failure.TrySetResult(new WorkflowReport(Status.Failure, reason, fault == Fault.System));

        await using var aborting = abort.Register(() => Fail(Fault.System, "its agent was stopped while it ran"));
        await using var timer = options.Clock.CreateTimer(
            _ => Fail(Fault.Step, $"it timed out after {job.Timeout.TotalMinutes:0.##} min, the repository's limit"),
            state: null,
            job.Timeout < MaxTimeout ? job.Timeout : MaxTimeout,
            Timeout.InfiniteTimeSpan);
        using var stop = new CancellationTokenSource();
        var observer = new JournalObserver(active.Journal!, job, why => Fail(Fault.Step, why), options.Log, stop.Token);

        // Task.Run is needed because the runner may block on a full disk before its first await.
        var running =
            Task.Run(() => _runner.RunAsync(ToWorkflowJob(job), observer, stop.Token), CancellationToken.None);
        var first = await Task.WhenAny(failure.Task, running, active.Cancelled);
        if (first != running)
        {
            await stop.CancelAsync();
        }

        var result = await running;
        if (first != active.Cancelled && failure.Task.IsCompleted)
        {
            return await failure.Task;
        }

        return new WorkflowReport(
            result.Status,
            result.Reason,
            result.Fault == Fault.System,
            result.CancelsPipeline,
            result.Outputs.ToDictionary(output => output.Key, output => output.Value.Reveal()));
    }

    private WorkflowJob ToWorkflowJob(Job job)
    {
        var blobs = new ServerBlobs(servers, job, folder.Scratch, options.Clock);
        var archives = new ArchiveStore(blobs, ArchiveLimits.Default, options.Clock);
        var resources = new PipelineResources(
            new MirroredCommit(_mirrors, servers, job, folder.Scratch, options.Clock),
            new CacheStore(archives, AgentRoutes.CacheScope, Forever),
            new ArtifactStore(archives, AgentRoutes.ArtifactScope))
        {
            Secrets = SecretsOf(job),
            Credentials = (host, _) => Task.FromResult(job.Secrets.Registries
                .Where(registry => registry.Host == host)
                .Select(RegistryCredential? (registry) => new(registry.Username, new Secret(registry.Password)))
                .FirstOrDefault()),
            MayRunPrivileged = options.AllowsPrivileged,
        };
        return new WorkflowJob
        {
            Id = job.Position,
            Workflow = job.Workflow,
            Pipeline = resources,
            InheritedArtifacts =
            [
                .. job.Artifacts.Select(saved =>
                    new ArtifactSource(saved.Workflow, saved.WorkflowName, saved.Step, saved.Pipeline)),
            ],
            InheritedOutputs = AsSecrets(job.Outputs).ToDictionary(),
            CollectsOutputs = job.CollectsOutputs,
            SignIdTokens = new LeaseClient(servers, job, options.Clock).SignIdTokensAsync,
        };
    }

    private static SecretSet SecretsOf(Job job)
    {
        // Steps cannot refer to a secret with an empty name, so these values are only masked.
        var masked = job.Secrets.Masked
            .Concat(job.Secrets.Registries.Select(registry => registry.Password))
            .Concat([job.Lease, job.Source.Password ?? "", job.Source.SshKey ?? ""])
            .Select(value => KeyValuePair.Create("", new Secret(value)));
        return new SecretSet(
            [.. masked, KeyValuePair.Create("", new Secret("")), .. AsSecrets(job.Secrets.Secrets)],
            AsSecrets(job.Secrets.Variables));
    }

    private static IEnumerable<KeyValuePair<string, Secret>> AsSecrets(IReadOnlyDictionary<string, string> values) =>
        values.Select(value => KeyValuePair.Create(value.Key, new Secret(value.Value)));
}
