using System.Collections.Concurrent;
using System.Threading.Channels;
using Mynah.Protocol.Agents;
using Mynah.Protocol.Api;
using Mynah.Server.Data;
using Mynah.Server.Hosting;
using Mynah.Server.Pipelines;
using Mynah.Server.Queue;

namespace Mynah.Server.Agents;

internal sealed record SessionServices(
    Database Database,
    Signals Signals,
    ConnectedAgents Agents,
    Leases Leases,
    JobBuilder Jobs,
    JournalStore Journals,
    ILogger<AgentSession> Log);

/// <summary>
/// One connection of one agent. It holds nothing that the database lacks, so losing it loses nothing.
/// </summary>
internal sealed class AgentSession(SessionServices services, MessageSocket socket, long agentId, Hello hello)
{
    private readonly Channel<(long Workflow, string Lease)> _offers = Channel.CreateUnbounded<(long, string)>();
    private readonly TaskCompletionSource _mustEnd = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _hasEnded = new(TaskCreationOptions.RunContinuationsAsynchronously);

    // The lease of each workflow that was claimed on this connection.
    private readonly ConcurrentDictionary<long, string> _claimed = new();

    public long AgentId => agentId;

    public AgentFacts Facts => hello.Facts;

    /// <summary>If the connection ends first, the workflow goes back into the queue.</summary>
    public void Offer(long workflow, string lease) => _offers.Writer.TryWrite((workflow, lease));

    public Task EndAsync()
    {
        _mustEnd.TrySetResult();
        return _hasEnded.Task;
    }

    public async Task RunAsync(CancellationToken stopping)
    {
        using var session = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        using var changes = services.Signals.Subscribe(Topic.Agent, agentId);
        await services.Agents.AddAsync(this);
        Task[] loops = [];
        try
        {
            await socket.SendAsync(new Welcome(agentId, services.Leases.HeartbeatInterval), session.Token);
            await services.Leases.SetAcceptingAsync(agentId, !hello.IsDraining);
            services.Log.Note($"agent {agentId} ({Facts.Name}) connected");
            loops = [ListenAsync(session.Token), OfferAsync(session.Token), WatchAsync(changes, session.Token)];
            await await Task.WhenAny([.. loops, _mustEnd.Task]);
        }
        finally
        {
            await session.CancelAsync();
            await Task.WhenAll(loops).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await LeaveAsync();
        }
    }

    private async Task LeaveAsync()
    {
        try
        {
            services.Log.Note($"agent {agentId} ({Facts.Name}) disconnected");
            await services.Leases.SetAcceptingAsync(agentId, false);
        }
        finally
        {
            services.Agents.Remove(this);
            _hasEnded.SetResult();
        }
    }

    private async Task ListenAsync(CancellationToken session)
    {
        using var silence = CancellationTokenSource.CreateLinkedTokenSource(session);
        for (silence.CancelAfter(services.Leases.Length); await socket.ReceiveAsync(silence.Token) is { } message;)
        {
            silence.CancelAfter(Timeout.InfiniteTimeSpan);
            foreach (var answer in await AnswerAsync(message))
            {
                await socket.SendAsync(answer, session);
            }

            silence.CancelAfter(services.Leases.Length);
        }
    }

    private async Task<Message[]> AnswerAsync(Message message)
    {
        switch (message)
        {
            case Heartbeat:
                await services.Leases.RenewAsync(agentId);
                return [message];
            case Draining:
                await services.Leases.SetAcceptingAsync(agentId, false);
                return [];
            case Claim claim:
                return await ClaimAsync(claim);
            case Delivery delivery when _claimed.TryGetValue(delivery.Workflow, out var lease):
                return [await services.Journals.StoreAsync(delivery, lease)];
            case Delivery delivery:
                return [new Closed(delivery.Workflow)];
            default:
                throw new InvalidDataException($"an agent does not send {message.GetType().Name}");
        }
    }

    private async Task<Message[]> ClaimAsync(Claim claim)
    {
        if (await services.Leases.ClaimAsync(agentId, claim) is not { } workflow)
        {
            return [new Closed(claim.Workflow)];
        }

        // It may have been cancelled while the agent was away, or just now.
        _claimed[workflow.Id] = claim.Lease;
        services.Signals.Publish(new Notice(Topic.Agent, agentId));
        return [new Granted(workflow.Id, workflow.Delivered)];
    }

    private async Task OfferAsync(CancellationToken session)
    {
        await foreach (var (workflow, lease) in _offers.Reader.ReadAllAsync(session))
        {
            try
            {
                if (await services.Jobs.BuildAsync(workflow, lease, session) is { } job)
                {
                    await socket.SendAsync(new Offer(job), session);
                }
            }
            catch (Exception error) when (!MessageSocket.IsBreak(error) && !Database.IsFull(error))
            {
                // Offering it again would only fail again, and would hold up the queue for ever.
                services.Log.Failed($"handing out workflow {workflow}", error);
                await services.Leases.FailAsync(
                    workflow,
                    lease,
                    (error as WorkflowException)?.Message ?? "the server could not hand it out; its log says why");
            }
        }
    }

    /// <summary>Tells the agent of what was cancelled or taken from it. Ends if the agent itself was deleted.</summary>
    private async Task WatchAsync(Subscription changes, CancellationToken session)
    {
        while (await services.Database.ReadAsync(db => db.ExecuteScalarAsync<long>(
            "SELECT COUNT(*) FROM agents WHERE id = @agentId",
            new { agentId })) > 0)
        {
            var claimed = _claimed.Keys;
            var held = (await services.Database.ReadAsync(db => db.HeldByAsync(agentId)))
                .ToDictionary(workflow => workflow.Id);
            foreach (var id in claimed)
            {
                if (held.GetValueOrDefault(id) is not { Status: RunState.Running } workflow)
                {
                    _claimed.TryRemove(id, out _);
                    await socket.SendAsync(new Closed(id), session);
                }
                else if (workflow.MustStop)
                {
                    await socket.SendAsync(new Stop(id), session);
                }
            }

            await changes.WaitAsync(services.Leases.Length, session);
        }
    }
}
