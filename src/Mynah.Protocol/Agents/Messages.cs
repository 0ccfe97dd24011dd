using System.Text.Json.Serialization;

namespace Mynah.Protocol.Agents;

/// <summary>
/// A message between an agent and a server. The agent starts with <see cref="Hello"/>. It sends a <see cref="Claim"/>
/// for each offered workflow, and again after each reconnection. The agent neither runs the workflow nor sends its
/// journal until it receives <see cref="Granted"/>.
/// </summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(Hello), "hello")]
[JsonDerivedType(typeof(Welcome), "welcome")]
[JsonDerivedType(typeof(Heartbeat), "heartbeat")]
[JsonDerivedType(typeof(Draining), "draining")]
[JsonDerivedType(typeof(Offer), "offer")]
[JsonDerivedType(typeof(Claim), "claim")]
[JsonDerivedType(typeof(Granted), "granted")]
[JsonDerivedType(typeof(Stored), "stored")]
[JsonDerivedType(typeof(Stop), "stop")]
[JsonDerivedType(typeof(Closed), "closed")]
[JsonDerivedType(typeof(Refused), "refused")]
public abstract record Message;

/// <param name="Protocol">The protocol version.</param>
/// <param name="Key">A private key that distinguishes agents that share a secret.</param>
/// <param name="Process">Distinguishes the processes of one agent across restarts.</param>
/// <param name="Attempt">The number of this process's connection attempt.</param>
/// <param name="Facts">The agent's capabilities.</param>
/// <param name="Holds">The workflows that the agent has claimed and not fully delivered.</param>
/// <param name="IsDraining">Whether the agent accepts no more work.</param>
public sealed record Hello(
    int Protocol,
    string Key,
    string Process,
    long Attempt,
    AgentFacts Facts,
    IReadOnlyList<long> Holds,
    bool IsDraining)
    : Message
{
    public const int CurrentProtocol = 1;

    public override string ToString() => $"greeting of {Facts.Name}";
}

/// <param name="Name">The display name.</param>
/// <param name="Version">The Mynah version.</param>
/// <param name="Platform">Such as <c>linux/amd64</c>.</param>
/// <param name="Backend">Such as <c>docker</c>.</param>
/// <param name="Capacity">The maximum number of workflows that the agent runs at once.</param>
/// <param name="Labels">The custom labels, in addition to the built-in labels.</param>
/// <param name="AllowsPrivileged">Whether the agent runs privileged containers of untrusted repositories.</param>
public sealed record AgentFacts(
    string Name,
    string Version,
    string Platform,
    string Backend,
    int Capacity,
    IReadOnlyDictionary<string, string> Labels,
    bool AllowsPrivileged);

/// <param name="Agent">The agent's id.</param>
/// <param name="HeartbeatInterval">
/// How often the agent must send a heartbeat. The server answers each heartbeat.
/// </param>
public sealed record Welcome(long Agent, TimeSpan HeartbeatInterval) : Message;

public sealed record Heartbeat : Message;

/// <summary>The agent accepts no more work, and returns the offers that it has not claimed.</summary>
public sealed record Draining : Message;

public sealed record Offer(Job Job) : Message;

/// <summary>
/// The first granted claim marks the workflow as started. The workflow then never moves to another agent.
/// </summary>
public sealed record Claim(long Workflow, string Lease) : Message
{
    public override string ToString() => $"claim of workflow {Workflow}";
}

/// <summary>
/// The agent holds the workflow, and the server has stored the journal up to <paramref name="Offset"/>.
/// </summary>
public sealed record Granted(long Workflow, long Offset) : Message;

/// <summary>
/// Complete records of a workflow's journal, sent as a binary frame. Only one delivery is in flight at a time.
/// </summary>
public sealed record Delivery(long Workflow, long Offset, ReadOnlyMemory<byte> Records) : Message;

/// <summary>The server has durably stored the journal up to <paramref name="Offset"/>.</summary>
public sealed record Stored(long Workflow, long Offset) : Message;

/// <summary>The workflow was cancelled. The agent stops the workflow, and delivers the result.</summary>
public sealed record Stop(long Workflow) : Message;

/// <summary>
/// The server needs nothing more for the workflow: the journal is complete, or the agent lost the lease. The message
/// names the lease, because the agent may get a new offer for the same workflow before this arrives.
/// </summary>
public sealed record Closed(long Workflow, string Lease) : Message
{
    public override string ToString() => $"closing of workflow {Workflow}";
}

/// <summary>The server's last message before it closes a connection.</summary>
/// <param name="Reason">The reason, for the agent's log.</param>
/// <param name="IsFinal">Whether reconnecting is pointless.</param>
public sealed record Refused(string Reason, bool IsFinal = false) : Message;
