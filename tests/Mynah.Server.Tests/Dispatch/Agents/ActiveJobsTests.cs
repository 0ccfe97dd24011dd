using Mynah.Agent;
using Mynah.Agent.Connection;
using Mynah.Agent.Jobs;
using Mynah.Agent.Journals;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using Mynah.Protocol.Agents;
using Mynah.Runner.Backends;
using Mynah.Runner.Registries;
using Mynah.Runner.Secrets;

namespace Mynah.Server.Tests.Dispatch.Agents;

public sealed class ActiveJobsTests
{
    [Fact]
    public async Task ClosedJobThatStillRuns_KeepsItsPlace()
    {
        using var temporary = new TemporaryFolder();
        using var folder = new AgentFolder(temporary.Path);
        var options = new AgentOptions { Servers = [], Secret = new Secret(""), DataFolder = temporary.Path };
        using var servers = new ServerPool(options);
        await using var backend = new SlowBackend();
        var journals = new JournalFolder(folder.Journals, options.Clock);
        var runner = new JobRunner(options, folder, servers, backend);
        await using var jobs = new ActiveJobs(options, journals, runner, CancellationToken.None);
        Assert.True(await jobs.AcceptAsync(Job(1, "a"), CancellationToken.None));
        jobs.Start(1);

        jobs.Close(1, "a");
        var takenBack = jobs.AcceptAsync(Job(2, "b"), CancellationToken.None);
        var offeredAgain = jobs.AcceptAsync(Job(2, "c"), CancellationToken.None);
        jobs.Close(2, "b");

        Assert.False(await takenBack);
        Assert.False(offeredAgain.IsCompleted);
        backend.Stopped.SetResult();
        Assert.True(await offeredAgain);

        // What was claimed is seen through, but nothing more is taken.
        jobs.Drain();
        Assert.False(await jobs.AcceptAsync(Job(3, "d"), CancellationToken.None));
        Assert.Equal([2], jobs.Resume().Select(job => job.Id));

        // A later process must not claim, and so start, what this one never ran.
        Assert.Empty(journals.Recover());
    }

    private static Job Job(long id, string lease) => new()
    {
        Id = id,
        Lease = lease,
        Title = "a job",
        Position = 0,
        Workflow = new Workflow { Name = "build", Source = SourceSpan.StartOf("build.yaml"), Steps = [] },
        Source = new JobSource { Mirror = "1", Url = "/", Origin = "", Commit = "", Ref = "" },
        Secrets = JobSecrets.None,
        Artifacts = [],
        Outputs = new Dictionary<string, string>(),
        CollectsOutputs = false,
        Timeout = TimeSpan.FromHours(1),
        MaxLogBytes = 1,
    };

    /// <summary>Like an engine that is slow to let go.</summary>
    private sealed class SlowBackend : IBackend
    {
        public TaskCompletionSource Stopped { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public Runner.Backends.Platform Platform => Runner.Backends.Platform.Host;

        public string? Refuses(Step step) => null;

        public async Task<ISandbox> OpenAsync(Workflow workflow, FindCredential credentials, CancellationToken cancel)
        {
            await Stopped.Task;
            throw new IOException("it stopped");
        }

        public ValueTask DisposeAsync() => ValueTask.CompletedTask;
    }
}
