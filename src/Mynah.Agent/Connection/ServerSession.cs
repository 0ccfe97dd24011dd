using System.Threading.Channels;
using Mynah.Agent.Jobs;
using Mynah.Protocol.Agents;

namespace Mynah.Agent.Connection;

/// <summary>One connection to a server. Workflows outlive it.</summary>
internal sealed class ServerSession(MessageSocket socket, HeldJobs jobs, AgentOptions options, CancellationToken drain)
{
    private const int BeatsOfSilence = 4;

    private static readonly TimeSpan WelcomeTimeout = TimeSpan.FromSeconds(30);

    // Each delivery is a transaction on the server, so a step that trickles lines has them sent together.
    private static readonly TimeSpan DeliveryPause = TimeSpan.FromMilliseconds(100);

    private readonly Dictionary<long, Channel<long>> _offsets = [];
    private readonly List<Task> _tasks = [];
    private readonly TaskCompletionSource _broken = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public async Task RunAsync(Hello hello, Action<Welcome> welcomed, CancellationToken quit)
    {
        using var session = CancellationTokenSource.CreateLinkedTokenSource(quit);
        await socket.SendAsync(hello, quit);
        var welcome = await ReceiveAsync(WelcomeTimeout, quit) switch
        {
            Welcome answer => answer,
            Refused refusal => throw new AgentException($"the server refuses this agent: {refusal.Reason}"),
            _ => throw new InvalidDataException("the server did not welcome the agent"),
        };
        welcomed(welcome);

        var listening = ListenAsync(welcome, hello, session.Token);
        try
        {
            await await Task.WhenAny(listening, _broken.Task);
        }
        finally
        {
            await session.CancelAsync();
            await listening.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await Task.WhenAll(_tasks);
        }
    }

    private async Task ListenAsync(Welcome welcome, Hello hello, CancellationToken session)
    {
        Start(BeatAsync(welcome.HeartbeatInterval, session));
        Start(AnnounceDrainAsync(session));
        foreach (var job in hello.Holds.Select(jobs.Find).OfType<HeldJob>())
        {
            Start(socket.SendAsync(new Claim(job.Id, job.Lease), session));
        }

        // It never waits for a send: if both sides did, neither might be reading.
        while (await ReceiveAsync(welcome.HeartbeatInterval * BeatsOfSilence, session) is { } message)
        {
            Handle(message, session);
        }
    }

    private void Handle(Message message, CancellationToken session)
    {
        switch (message)
        {
            case Offer offer when !drain.IsCancellationRequested:
                jobs.Add(offer.Job);
                Start(socket.SendAsync(new Claim(offer.Job.Id, offer.Job.Lease), session));
                break;
            case Granted granted when jobs.Start(granted.Workflow) is { } job && !_offsets.ContainsKey(job.Id):
                _offsets[job.Id] = Channel.CreateUnbounded<long>();
                _offsets[job.Id].Writer.TryWrite(granted.Offset);
                Start(DeliverAsync(job, _offsets[job.Id].Reader, session));
                break;
            case Stored stored:
                _offsets.GetValueOrDefault(stored.Workflow)?.Writer.TryWrite(stored.Offset);
                break;
            case Stop stop:
                jobs.Find(stop.Workflow)?.Cancel();
                break;
            case Closed closed:
                _offsets.Remove(closed.Workflow, out var offsets);
                offsets?.Writer.TryComplete();
                jobs.Close(closed.Workflow);
                break;
        }
    }

    /// <summary>Sends what follows each offset that the server confirms.</summary>
    private async Task DeliverAsync(HeldJob job, ChannelReader<long> offsets, CancellationToken session)
    {
        await foreach (var offset in offsets.ReadAllAsync(session))
        {
            try
            {
                if (await job.Journal.NextAsync(offset, DeliveryPause, session) is not { } records)
                {
                    return;
                }

                await socket.SendAsync(new Delivery(job.Id, offset, records), session);
            }
            catch (InvalidDataException)
            {
                // The next greeting leaves it out, and the server then ends it.
                jobs.Close(job.Id);
                throw;
            }
        }
    }

    private async Task BeatAsync(TimeSpan interval, CancellationToken session)
    {
        using var timer = new PeriodicTimer(interval, options.Clock);
        while (await timer.WaitForNextTickAsync(session))
        {
            await socket.SendAsync(new Heartbeat(), session);
        }
    }

    private async Task AnnounceDrainAsync(CancellationToken session)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(drain, session);
        await Task.Delay(Timeout.Infinite, either.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await socket.SendAsync(new Draining(), session);
    }

    private async Task<Message?> ReceiveAsync(TimeSpan patience, CancellationToken session)
    {
        using var silence = CancellationTokenSource.CreateLinkedTokenSource(session);
        silence.CancelAfter(patience);
        return await socket.ReceiveAsync(silence.Token);
    }

    /// <summary>If it fails, the connection is over.</summary>
    private void Start(Task work)
    {
        _tasks.RemoveAll(task => task.IsCompleted);
        _tasks.Add(WatchAsync());

        async Task WatchAsync()
        {
            try
            {
                await work;
            }
            catch (Exception error)
            {
                _broken.TrySetException(error);
            }
        }
    }
}
