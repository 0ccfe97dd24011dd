using System.Text.Json.Serialization;

namespace Mynah.Protocol.Agents;

/// <summary>
/// What an agent and a server say to each other. An agent opens with <see cref="Hello"/>. For each workflow it is
/// given, and again after each reconnection, it sends a <see cref="Claim"/>; it runs nothing and delivers nothing
/// until that is <see cref="Granted"/>.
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

/// <param name="Protocol">The version of these messages.</param>
/// <param name="Key">Tells apart the agents that share a secret. Only this agent knows it.</param>
/// <param name="Process">Tells apart the processes that have been this agent.</param>
/// <param name="Attempt">Counts that process's connections.</param>
/// <param name="Facts">What it can run.</param>
/// <param name="Holds">The workflows that it has claimed and not yet delivered whole.</param>
/// <param name="IsDraining">Whether it takes no more work.</param>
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

/// <param name="Name">For people.</param>
/// <param name="Version">Of Mynah.</param>
/// <param name="Platform">Such as <c>linux/amd64</c>.</param>
/// <param name="Backend">Such as <c>docker</c>.</param>
/// <param name="Capacity">How many workflows it runs at a time.</param>
/// <param name="Labels">Its own, beside those that every agent has.</param>
/// <param name="AllowsPrivileged">Whether it runs privileged containers of repositories that are not trusted.</param>
public sealed record AgentFacts(
    string Name,
    string Version,
    string Platform,
    string Backend,
    int Capacity,
    IReadOnlyDictionary<string, string> Labels,
    bool AllowsPrivileged);

/// <param name="Agent">The agent's id.</param>
/// <param name="HeartbeatInterval">How often it must be heard from. The server answers each beat.</param>
public sealed record Welcome(long Agent, TimeSpan HeartbeatInterval) : Message;

public sealed record Heartbeat : Message;

/// <summary>The agent takes no more work, and gives back what it has not claimed.</summary>
public sealed record Draining : Message;

public sealed record Offer(Job Job) : Message;

/// <summary>
/// The first that is granted marks the workflow as started, and it is then never given to another agent.
/// </summary>
public sealed record Claim(long Workflow, string Lease) : Message
{
    public override string ToString() => $"claim of workflow {Workflow}";
}

/// <summary>The workflow is the agent's, and the server has its journal up to <paramref name="Offset"/>.</summary>
public sealed record Granted(long Workflow, long Offset) : Message;

/// <summary>Whole records of a workflow's journal. It travels as a binary frame, and one at a time.</summary>
public sealed record Delivery(long Workflow, long Offset, ReadOnlyMemory<byte> Records) : Message;

/// <summary>The journal is safe up to <paramref name="Offset"/>.</summary>
public sealed record Stored(long Workflow, long Offset) : Message;

/// <summary>The workflow was cancelled. The agent ends it, and delivers how that went.</summary>
public sealed record Stop(long Workflow) : Message;

/// <summary>
/// The server wants nothing more of the workflow: it has all of it, or the agent no longer holds it. It names the
/// lease, since the agent may have been offered the workflow anew by the time that this arrives.
/// </summary>
public sealed record Closed(long Workflow, string Lease) : Message
{
    public override string ToString() => $"closing of workflow {Workflow}";
}

/// <summary>The server's last word on a connection.</summary>
/// <param name="Reason">For the agent's log.</param>
/// <param name="IsFinal">Trying again will not help.</param>
public sealed record Refused(string Reason, bool IsFinal = false) : Message;
