using Mynah.Agent.Connection;
using Mynah.Agent.Jobs;
using Mynah.Protocol;
using Mynah.Protocol.Agents;
using Mynah.Runner.Backends;
using Mynah.Runner.Workflows;

namespace Mynah.Agent;

/// <summary>
/// Takes work from a server, runs it, and delivers what happened. Work goes on while the server is away.
/// </summary>
/// <param name="options">How it is set up.</param>
/// <param name="folder">Its data folder.</param>
/// <param name="backend">Where steps run.</param>
/// <param name="backendName">Its <c>backend</c> label.</param>
public sealed class MynahAgent(AgentOptions options, AgentFolder folder, IBackend backend, string backendName)
{
    // What cannot be delivered in this time stays on disk for the next start.
    private static readonly TimeSpan LastDelivery = TimeSpan.FromSeconds(20);

    /// <param name="drain">It takes no more work, and returns when what it has is done.</param>
    /// <param name="abort">It also stops what it has.</param>
    /// <exception cref="AgentException">The server refuses it.</exception>
    public async Task RunAsync(CancellationToken drain, CancellationToken abort)
    {
        using var servers = new Servers(options);
        using var quit = new CancellationTokenSource();
        var workflows = new WorkflowRunner(new RunnerContext(backend, folder.Scratch, options.Clock));
        var runner = new JobRunner(options, folder, servers, workflows);
        await using var jobs = new HeldJobs(options, folder, runner, abort);
        var facts = new AgentFacts(
            options.Name,
            Product.Version,
            backend.Platform.ToString(),
            backendName,
            options.Capacity,
            options.Labels,
            options.AllowsPrivileged);

        Hello Greet() => new(Hello.CurrentProtocol, folder.Key, facts, jobs.Ids, drain.IsCancellationRequested);
        var connection = new Redialler(options, servers, jobs, Greet);
        var connected = connection.RunAsync(drain, quit.Token);
        var drained = DrainAsync(jobs, drain, quit.Token);
        await Task.WhenAny(connected, drained);
        await quit.CancelAsync();
        await drained.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await connected;
    }

    private async Task DrainAsync(HeldJobs jobs, CancellationToken drain, CancellationToken quit)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(drain, quit);
        await Task.Delay(Timeout.Infinite, either.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        quit.ThrowIfCancellationRequested();
        if (jobs.Ids.Count > 0)
        {
            options.Log("draining: no more work is taken, and the agent ends when what it has is done");
        }

        // A workflow that was claimed just before may start only now.
        do
        {
            await jobs.IdleAsync().WaitAsync(quit);
            await jobs.EmptyAsync()
                .WaitAsync(LastDelivery, options.Clock, quit)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        while (!jobs.IdleAsync().IsCompleted);
    }
}
