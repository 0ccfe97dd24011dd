using System.Collections.Concurrent;
using System.Diagnostics;
using Mynah.Protocol.Agents;
using Mynah.Protocol.Api;
using Mynah.Server.Data;
using Mynah.Server.Hosting;
using Mynah.Server.Queue;

namespace Mynah.Server.Agents;

internal sealed record SessionServices(
    Database Database,
    Signals Signals,
    AgentRegistry AgentRegistry,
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
    private readonly Offers _offers = new(services, socket);
    private readonly TaskCompletionSource _mustEnd = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _hasEnded = new(TaskCreationOptions.RunContinuationsAsynchronously);

    // The lease of each workflow that was claimed on this connection.
    private readonly ConcurrentDictionary<long, string> _claimed = new();
    private long _heardAt = Stopwatch.GetTimestamp();
    private long _renewedAt = Stopwatch.GetTimestamp();

    /// <summary>A workflow is leased only while this is the session in the agent's row.</summary>
    public string Id { get; } = Guid.NewGuid().ToString("N");

    public long AgentId => agentId;

    public Hello Greeting => hello;

    private TimeSpan Beat => services.Leases.HeartbeatInterval;

    private Refused ConnectedAlready =>
        new($"agent {agentId} is connected already; two cannot share a token or a data folder");

    /// <summary>If the connection ends first, the workflow goes back into the queue.</summary>
    public void Offer(long workflow, string lease) => _offers.Add(workflow, lease);

    /// <summary>
    /// A newcomer ends the workflows that its greeting lacks. So it must be neither an old greeting that was held up
    /// on the way, nor a second process with the same identity while the first is alive.
    /// </summary>
    public bool YieldsTo(AgentSession newcomer) => newcomer.Greeting.Process == hello.Process
        ? newcomer.Greeting.Attempt > hello.Attempt
        : Stopwatch.GetElapsedTime(Volatile.Read(ref _heardAt)) > 2 * Beat;

    public Task EndAsync()
    {
        _mustEnd.TrySetResult();
        return _hasEnded.Task;
    }

    /// <summary>Gives the reason, if the agent is turned away.</summary>
    public async Task<Refused?> RunAsync(CancellationToken stopping)
    {
        if (!await services.Agents.TryAddAsync(this))
        {
            return ConnectedAlready;
        }

        try
        {
            if (!await services.AgentRegistry.ConnectAsync(agentId, Id, hello, Beat))
            {
                return ConnectedAlready;
            }

            await TalkAsync(stopping);
            return null;
        }
        finally
        {
            services.Agents.Remove(this);
            _hasEnded.SetResult();
        }
    }

    private async Task TalkAsync(CancellationToken stopping)
    {
        using var session = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        services.Log.Note($"agent {agentId} ({hello.Facts.Name}) connected");
        Task[] loops = [];
        try
        {
            await socket.SendAsync(new Welcome(agentId, Beat), session.Token);
            loops = [ListenAsync(session.Token), _offers.SendAllAsync(session.Token), WatchAsync(session.Token)];
            await await Task.WhenAny([.. loops, _mustEnd.Task]);
        }
        finally
        {
            await session.CancelAsync();
            await Task.WhenAll(loops).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            services.Log.Note($"agent {agentId} ({hello.Facts.Name}) disconnected");
            await services.AgentRegistry.WithdrawAsync(agentId, Id, staysConnected: false);
        }
    }

    private async Task ListenAsync(CancellationToken session)
    {
        // It is cut off before its leases run out, or what it never claimed would only be offered to it again.
        while (await socket.ReceiveAsync(3 * Beat, session) is { } message)
        {
            Volatile.Write(ref _heardAt, Stopwatch.GetTimestamp());
            await RenewAsync();
            if (await AnswerAsync(message) is { } answer)
            {
                // Nor can it keep its place by talking and never reading.
                await socket.SendAsync(answer, session).WaitAsync(services.Leases.Length, session);
            }
        }
    }

    /// <summary>Any message is a sign of life, since a heartbeat may be stuck behind deliveries.</summary>
    private async Task RenewAsync()
    {
        if (Stopwatch.GetElapsedTime(_renewedAt) > Beat / 2)
        {
            _renewedAt = Stopwatch.GetTimestamp();
            await services.Leases.RenewAsync(agentId, [.. _claimed.Values, .. _offers.Unsent]);
        }
    }

    private async Task<Message?> AnswerAsync(Message message)
    {
        switch (message)
        {
            case Heartbeat:
                return message;
            case Draining:
                await services.AgentRegistry.WithdrawAsync(agentId, Id, staysConnected: true);
                return null;
            case Claim { Lease: not null } claim:
                return await ClaimAsync(claim);
            case Delivery delivery:
                // If it is not among them, the agent has been told so since it sent this.
                return _claimed.TryGetValue(delivery.Workflow, out var lease)
                    ? await services.Journals.StoreAsync(delivery, lease)
                    : null;
            default:
                throw new InvalidDataException($"an agent does not send such a {message.GetType().Name}");
        }
    }

    private async Task<Message> ClaimAsync(Claim claim)
    {
        if (await services.Leases.ClaimAsync(agentId, claim) is not { } workflow)
        {
            return new Closed(claim.Workflow, claim.Lease);
        }

        // It may have been cancelled while the agent was away, or just now.
        _claimed[workflow.Id] = claim.Lease;
        services.Signals.Publish(new Notice(Topic.Agent, agentId));
        return new Granted(workflow.Id, workflow.Delivered);
    }

    /// <summary>Tells the agent of what was cancelled or taken from it. Ends if the agent itself was deleted.</summary>
    private async Task WatchAsync(CancellationToken session)
    {
        using var changes = services.Signals.Subscribe(Topic.Agent, agentId);
        while (await services.Database.ReadAsync(db => db.FindAgentAsync(agentId)) is { } agent)
        {
            // It has gone to another server, or one took this server for dead. If it is still here, it dials again.
            if (agent.Session != Id)
            {
                return;
            }

            await TellAsync(session);

            // Rows that go with their repository give no notice.
            await changes.WaitAsync(Beat, session);
        }

        // Ending the session cuts the connection, with what is still on its way; so the agent hangs up first.
        await TellAsync(session);
        await socket.SendAsync(new Refused("this agent was deleted"), session);
        await Task.Delay(Beat, session);
    }

    private async Task TellAsync(CancellationToken session)
    {
        // In this order, or a workflow that is claimed in between would seem to have been taken away.
        var claimed = _claimed.ToArray();
        var held = await services.Database.ReadAsync(db => db.HeldByAsync(agentId));
        foreach (var (id, lease) in claimed)
        {
            if (held.Find(workflow => workflow.Id == id) is not { Status: RunState.Running } running)
            {
                _claimed.TryRemove(id, out _);
                await socket.SendAsync(new Closed(id, lease), session);
            }
            else if (running.MustStop)
            {
                await socket.SendAsync(new Stop(id), session);
            }
        }
    }
}
