using Mynah.Agent.Jobs;
using Mynah.Protocol.Agents;

namespace Mynah.Agent.Connection;

/// <summary>Keeps the agent connected, to whichever server answers.</summary>
internal sealed class Redialler(AgentOptions options, Servers servers, HeldJobs jobs, Func<Hello> hello)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan Steady = TimeSpan.FromSeconds(10);

    /// <summary>Returns when it is told to quit.</summary>
    public async Task RunAsync(CancellationToken drain, CancellationToken quit)
    {
        string? lastTrouble = null;
        for (var pause = FirstPause; !quit.IsCancellationRequested; pause = Longer(pause))
        {
            var began = options.Clock.GetTimestamp();
            var trouble = await TalkAsync(() => lastTrouble = null, drain, quit);
            if (trouble != lastTrouble && !quit.IsCancellationRequested)
            {
                options.Log($"no connection to {servers.Current}: {lastTrouble = trouble}; trying again");
            }

            // With jitter, or all agents would come back at the same instant.
            pause = options.Clock.GetElapsedTime(began) > Steady ? FirstPause : pause;
            servers.MoveOn();
            await Task.Delay(pause * (0.5 + Random.Shared.NextDouble()), options.Clock, quit)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static TimeSpan Longer(TimeSpan pause) => pause * 2 < LongestPause ? pause * 2 : LongestPause;

    /// <summary>Gives why the connection ended.</summary>
    private async Task<string> TalkAsync(Action connected, CancellationToken drain, CancellationToken quit)
    {
        try
        {
            using var socket = await servers.DialAsync(quit);
            await new ServerSession(socket, jobs, options, drain).RunAsync(
                hello(),
                welcome =>
                {
                    connected();
                    options.Log($"connected to {servers.Current} as agent {welcome.Agent}");
                },
                quit);
            return "the server closed it";
        }
        catch (Exception error) when (MessageSocket.IsBreak(error))
        {
            return error is OperationCanceledException ? "the server does not answer" : error.Message;
        }
        catch (AgentException error) when (!jobs.IdleAsync().IsCompleted)
        {
            // A server that was started with the wrong secret may be put right before the builds end.
            return error.Message;
        }
    }
}
