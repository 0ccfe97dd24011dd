using Mynah.Agent.Jobs;
using Mynah.Protocol.Agents;

namespace Mynah.Agent.Connection;

/// <summary>Keeps the agent connected to one of its servers.</summary>
internal sealed class Reconnector(AgentOptions options, ServerPool servers, ActiveJobs jobs, Hello firstHello)
{
    private static readonly RetryPolicy Retry =
        new(TimeSpan.FromMilliseconds(100), TimeSpan.FromSeconds(2)) { HasJitter = true };

    private static readonly TimeSpan StableAfter = TimeSpan.FromSeconds(10);

    private string? _lastProblem;

    /// <summary>Runs until <paramref name="quit"/> is cancelled.</summary>
    public async Task RunAsync(CancellationToken drain, CancellationToken quit)
    {
        var failures = 0L;
        for (var attempt = 1L; !quit.IsCancellationRequested; attempt++)
        {
            var began = options.Clock.GetTimestamp();
            var problem = await RunSessionAsync(attempt, drain, quit);
            if (problem != _lastProblem && !quit.IsCancellationRequested)
            {
                options.Log($"no connection to {servers.Current}: {problem}; trying again");
            }

            _lastProblem = problem;
            failures = options.Clock.GetElapsedTime(began) > StableAfter ? 0 : failures;
            servers.SwitchToNext();
            await Retry.WaitAsync(failures++, options.Clock, quit)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Runs one connection, and returns why it ended.</summary>
    private async Task<string> RunSessionAsync(long attempt, CancellationToken drain, CancellationToken quit)
    {
        try
        {
            using var socket = await servers.ConnectAsync(quit);
            var session = new ServerSession(socket, jobs, options, drain);
            var welcome = await session.OpenAsync(firstHello with { Attempt = attempt }, quit);
            _lastProblem = null;
            options.Log($"connected to {servers.Current} as agent {welcome.Agent}");
            await session.RunAsync(welcome, quit);
            return "the server closed it";
        }
        catch (Exception error) when (MessageSocket.IsDisconnect(error))
        {
            return error is OperationCanceledException ? "the server does not answer" : error.Message;
        }
        catch (AgentException error) when (jobs.IsRunning)
        {
            // Keep retrying: a server started with the wrong secret may be fixed before the running builds finish.
            return error.Message;
        }
    }
}
