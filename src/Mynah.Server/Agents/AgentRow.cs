using Mynah.Protocol.Agents;
using Mynah.Server.Data;

namespace Mynah.Server.Agents;

/// <summary>A row of <c>agents</c>.</summary>
internal sealed record AgentRow
{
    public long Id { get; init; }

    /// <summary>Whether it was registered and has a token of its own, or came in with the shared secret.</summary>
    public bool HasOwnToken { get; init; }

    /// <summary>Set if it works for one organisation only.</summary>
    public long? OrgId { get; init; }

    public string Name { get; init; } = "";

    public string? FactsJson { get; init; }

    /// <summary>An administrator has told it to take no work.</summary>
    public bool NoSchedule { get; init; }

    /// <summary>It is connected, and is not draining.</summary>
    public bool IsAccepting { get; init; }

    public long Created { get; init; }

    public long Updated { get; init; }

    public long? LastContact { get; init; }

    public long? LastWork { get; init; }

    /// <summary>Null if it has never connected.</summary>
    public AgentFacts? ReadFacts() => FactsJson is null ? null : StoredJson.Read<AgentFacts>(FactsJson);
}
