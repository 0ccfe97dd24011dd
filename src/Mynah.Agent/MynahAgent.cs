using Mynah.Agent.Connection;
using Mynah.Agent.Jobs;
using Mynah.Agent.Journals;
using Mynah.Protocol;
using Mynah.Protocol.Agents;
using Mynah.Runner.Backends;

namespace Mynah.Agent;

/// <summary>Takes jobs from a server, runs them and delivers the results. Jobs survive a server outage.</summary>
public sealed class MynahAgent(AgentOptions options, AgentFolder folder, IBackend backend, string backendName)
{
    // If the server accepts nothing for this long, undelivered results stay on disk for the next start.
    private static readonly TimeSpan DrainTimeout = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan AbortTimeout = TimeSpan.FromSeconds(5);

    /// <param name="drain">Stops accepting jobs, and returns once the current jobs are finished and delivered.</param>
    /// <param name="abort">Like <paramref name="drain"/>, but also cancels the running jobs.</param>
    /// <exception cref="AgentException">The server rejects the agent.</exception>
    public async Task RunAsync(CancellationToken drain, CancellationToken abort)
    {
        using var servers = new ServerPool(options);
        using var quit = new CancellationTokenSource();
        using var draining = CancellationTokenSource.CreateLinkedTokenSource(drain, abort);
        var runner = new JobRunner(options, folder, servers, backend);
        await using var jobs =
            new ActiveJobs(options, new JournalFolder(folder.Journals, options.Clock), runner, abort);

        var connected = new Reconnector(options, servers, jobs, FirstHello()).RunAsync(draining.Token, quit.Token);
        await Task.WhenAny(connected, Task.Delay(Timeout.Infinite, draining.Token));
        jobs.Drain();
        if (!connected.IsCompleted && !jobs.IsEmpty)
        {
            options.Log("draining: no more work is taken, and the agent ends when what it has is done");
        }

        await WaitForJobsAsync(jobs, connected, abort);
        await quit.CancelAsync();
        await connected;
    }

    private Hello FirstHello() => new(
        Hello.CurrentProtocol,
        folder.Key,
        Process: Guid.NewGuid().ToString("N"),
        Attempt: 0,
        new AgentFacts(
            options.Name,
            Product.Version,
            backend.Platform.ToString(),
            backendName,
            options.Capacity,
            options.Labels,
            options.AllowsPrivileged),
        Holds: [],
        IsDraining: false);

    private async Task WaitForJobsAsync(ActiveJobs jobs, Task connected, CancellationToken abort)
    {
        await using var onAbort = abort.Register(jobs.SignalChange);
        for (var changed = jobs.Changed; !jobs.IsEmpty && !connected.IsCompleted; changed = jobs.Changed)
        {
            var timeout = abort.IsCancellationRequested ? AbortTimeout : DrainTimeout;
            try
            {
                await Task.WhenAny(changed, connected).WaitAsync(timeout, options.Clock, CancellationToken.None);
            }
            catch (TimeoutException)
            {
                if (!jobs.IsRunning && !changed.IsCompleted)
                {
                    options.Log("the server has not taken all results; the rest is delivered at the next start");
                    return;
                }
            }
        }
    }
}
