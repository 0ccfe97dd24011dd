using System.Runtime.ExceptionServices;
using System.Threading.Channels;
using Mynah.Agent.Jobs;
using Mynah.Agent.Journals;
using Mynah.Protocol.Agents;

namespace Mynah.Agent.Connection;

/// <summary>One connection to a server. Workflows keep running after the connection ends.</summary>
internal sealed class ServerSession(
    MessageSocket socket,
    ActiveJobs jobs,
    AgentOptions options,
    CancellationToken drain)
{
    // A lease lasts five heartbeats, which leaves two for reconnecting.
    private const int MaxMissedHeartbeats = 3;

    private static readonly TimeSpan WelcomeTimeout = TimeSpan.FromSeconds(30);

    // Each delivery costs a transaction on the server, so slow output is batched.
    private static readonly TimeSpan BatchDelay = TimeSpan.FromMilliseconds(100);

    private readonly Dictionary<long, Channel<long>> _offsets = [];
    private readonly List<Task> _tasks = [];
    private readonly TaskCompletionSource<Exception> _broken = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private List<ActiveJob> _resumed = [];

    public async Task<Welcome> OpenAsync(Hello hello, CancellationToken quit)
    {
        _resumed = jobs.Resume();
        await socket.SendAsync(
            hello with { Holds = _resumed.ConvertAll(job => job.Id), IsDraining = drain.IsCancellationRequested },
            quit);
        return await socket.ReceiveAsync(WelcomeTimeout, quit) switch
        {
            Welcome welcome when welcome.HeartbeatInterval > TimeSpan.Zero => welcome,
            Refused refusal => throw Explain(refusal),
            _ => throw new InvalidDataException("the server did not welcome the agent"),
        };
    }

    public async Task RunAsync(Welcome welcome, CancellationToken quit)
    {
        using var session = CancellationTokenSource.CreateLinkedTokenSource(quit);
        var listening = ListenAsync(welcome, session.Token);
        try
        {
            if (await Task.WhenAny(listening, _broken.Task) != listening)
            {
                ExceptionDispatchInfo.Throw(await _broken.Task);
            }

            await listening;
        }
        finally
        {
            await session.CancelAsync();
            await listening.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await Task.WhenAll(_tasks);
        }
    }

    private static Exception Explain(Refused refusal) => refusal.IsFinal
        ? new AgentException($"the server refuses this agent: {refusal.Reason}")
        : new IOException(refusal.Reason);

    private async Task ListenAsync(Welcome welcome, CancellationToken session)
    {
        Start(SendHeartbeatsAsync(welcome.HeartbeatInterval, session));
        Start(AnnounceDrainAsync(session));
        foreach (var job in _resumed)
        {
            Start(socket.SendAsync(new Claim(job.Id, job.Lease), session));
        }

        // This loop never awaits a send. If both sides did that, they could deadlock with neither reading.
        while (await socket.ReceiveAsync(welcome.HeartbeatInterval * MaxMissedHeartbeats, session) is { } message)
        {
            Handle(message, session);
        }
    }

    private void Handle(Message message, CancellationToken session)
    {
        switch (message)
        {
            case Offer offer:
                Start(ClaimAsync(offer.Job, session));
                break;
            case Granted granted when jobs.Start(granted.Workflow) is { } journal:
                var offsets = Channel.CreateUnbounded<long>();
                if (_offsets.TryAdd(granted.Workflow, offsets))
                {
                    offsets.Writer.TryWrite(granted.Offset);
                    Start(DeliverAsync(jobs.Find(granted.Workflow)!, journal, offsets.Reader, session));
                }

                break;
            case Stored stored:
                _offsets.GetValueOrDefault(stored.Workflow)?.Writer.TryWrite(stored.Offset);
                jobs.SignalChange();
                break;
            case Stop stop:
                jobs.Find(stop.Workflow)?.Cancel();
                break;
            case Closed closed when jobs.Find(closed.Workflow)?.Lease == closed.Lease:
                _offsets.Remove(closed.Workflow, out var ended);
                ended?.Writer.TryComplete();
                jobs.Close(closed.Workflow, closed.Lease);
                break;
            case Refused refusal:
                throw Explain(refusal);
        }
    }

    private async Task ClaimAsync(Job offer, CancellationToken session)
    {
        if (await jobs.AcceptAsync(offer, session))
        {
            await socket.SendAsync(new Claim(offer.Id, offer.Lease), session);
        }
    }

    /// <summary>Each time the server confirms an offset, sends the journal records after that offset.</summary>
    private async Task DeliverAsync(
        ActiveJob job,
        JournalFile journal,
        ChannelReader<long> offsets,
        CancellationToken session)
    {
        await foreach (var offset in offsets.ReadAllAsync(session))
        {
            ReadOnlyMemory<byte>? next;
            try
            {
                next = await journal.NextAsync(offset, BatchDelay, session);
            }
            catch (Exception error) when (error is InvalidDataException or IOException)
            {
                // The next Hello omits this workflow, and the server then ends the workflow.
                jobs.Close(job.Id, job.Lease);
                throw;
            }

            if (next is { } records)
            {
                await socket.SendAsync(new Delivery(job.Id, offset, records), session);
            }
        }
    }

    private async Task SendHeartbeatsAsync(TimeSpan interval, CancellationToken session)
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

    /// <summary>Tracks a background task. If the task fails, the connection is closed.</summary>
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
                _broken.TrySetResult(error);
            }
        }
    }
}
