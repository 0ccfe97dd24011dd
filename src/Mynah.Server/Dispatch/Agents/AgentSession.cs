using System.Collections.Concurrent;
using System.Diagnostics;
using Mynah.Protocol.Agents;
using Mynah.Server.Dispatch.Jobs;
using Mynah.Server.Runs.Queue;

namespace Mynah.Server.Dispatch.Agents;

internal sealed record SessionServices(
    Database Database,
    Signals Signals,
    AgentRegistry AgentRegistry,
    ConnectedAgents Agents,
    Leases Leases,
    JobBuilder Jobs,
    JournalStore Journals,
    ILogger<AgentSession> Log);

/// <summary>One agent's connection. Its state is also in the database, so a disconnect loses nothing.</summary>
internal sealed class AgentSession(SessionServices services, MessageSocket socket, long agentId, Hello hello)
{
    private readonly Offers _offers = new(services, socket);
    private readonly TaskCompletionSource _mustEnd = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _hasEnded = new(TaskCreationOptions.RunContinuationsAsynchronously);

    // The lease of each workflow that was claimed on this connection.
    private readonly ConcurrentDictionary<long, string> _claimed = new();
    private long _heardAt = Stopwatch.GetTimestamp();
    private long _renewedAt = Stopwatch.GetTimestamp();

    /// <summary>Workflows are leased to this session only while the agent's row holds this id.</summary>
    public string Id { get; } = Guid.NewGuid().ToString("N");

    public long AgentId => agentId;

    public Hello Greeting => hello;

    private TimeSpan Beat => services.Leases.HeartbeatInterval;

    private Refused ConnectedAlready =>
        new($"agent {agentId} is connected already; two cannot share a token or a data folder");

    /// <summary>Queues an offer. If the connection ends before the agent claims it, the workflow is requeued.</summary>
    public void Offer(long workflow, string lease) => _offers.Add(workflow, lease);

    /// <summary>
    /// Whether a new session may replace this one. A new session ends the workflows that its Hello does not list, so it
    /// must not come from a delayed old Hello, or from a second process with a live agent's identity.
    /// </summary>
    public bool IsReplacedBy(AgentSession newcomer) => newcomer.Greeting.Process == hello.Process
        ? newcomer.Greeting.Attempt > hello.Attempt
        : Stopwatch.GetElapsedTime(Volatile.Read(ref _heardAt)) > 2 * Beat;

    public Task EndAsync()
    {
        _mustEnd.TrySetResult();
        return _hasEnded.Task;
    }

    /// <summary>Returns the reason if the agent is refused.</summary>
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

            await RunLoopsAsync(stopping);
            return null;
        }
        finally
        {
            services.Agents.Remove(this);
            _hasEnded.SetResult();
        }
    }

    private async Task RunLoopsAsync(CancellationToken stopping)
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
        // Disconnect a silent agent before its leases expire, or it would be offered its unclaimed workflows again.
        while (await socket.ReceiveAsync(3 * Beat, session) is { } message)
        {
            Volatile.Write(ref _heardAt, Stopwatch.GetTimestamp());
            await RenewAsync();
            if (await AnswerAsync(message) is { } answer)
            {
                // An agent that sends and never reads is disconnected too.
                await socket.SendAsync(answer, session).WaitAsync(services.Leases.Length, session);
            }
        }
    }

    /// <summary>Renews leases on any message, because a heartbeat may be queued behind deliveries.</summary>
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
                // Ignore a delivery for an unclaimed workflow: the agent has since been told that the workflow is
                // closed.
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

        // Wake the watcher, because the workflow may have been cancelled before this claim.
        _claimed[workflow.Id] = claim.Lease;
        services.Signals.Publish(new Notice(Topic.Agent, agentId));
        return new Granted(workflow.Id, workflow.Delivered);
    }

    /// <summary>Tells the agent which workflows were cancelled or revoked. Returns if the agent was deleted.</summary>
    private async Task WatchAsync(CancellationToken session)
    {
        using var changes = services.Signals.Subscribe(Topic.Agent, agentId);
        while (await services.Database.ReadAsync(db => db.FindAgentAsync(agentId)) is { } agent)
        {
            // The agent moved to another server, or another server considered this one dead. A live agent reconnects.
            if (agent.Session != Id)
            {
                return;
            }

            await SendChangesAsync(session);

            // The wait has a limit, because rows that are deleted with their repository send no notice.
            await changes.WaitAsync(Beat, session);
        }

        // Ending the session would drop messages in transit, so the agent gets time to disconnect first.
        await SendChangesAsync(session);
        await socket.SendAsync(new Refused("this agent was deleted"), session);
        await Task.Delay(Beat, session);
    }

    private async Task SendChangesAsync(CancellationToken session)
    {
        // The claims are read before the leases, or a workflow claimed in between would look revoked.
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
