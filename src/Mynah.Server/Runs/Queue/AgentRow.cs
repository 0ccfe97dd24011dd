using Mynah.Protocol.Agents;

namespace Mynah.Server.Runs.Queue;

/// <summary>A row of <c>agents</c>.</summary>
internal sealed record AgentRow
{
    public long Id { get; init; }

    /// <summary>The user who registered the agent.</summary>
    public long? OwnerId { get; init; }

    /// <summary>Set if the agent serves one organisation only.</summary>
    public long? OrgId { get; init; }

    /// <summary>False if the agent authenticates with the shared secret.</summary>
    public bool HasOwnToken { get; init; }

    public string Name { get; init; } = "";

    public string? FactsJson { get; init; }

    /// <summary>Set while the agent is connected.</summary>
    public string? Session { get; init; }

    /// <summary>The server that holds the agent's current or last session.</summary>
    public int? Server { get; init; }

    /// <summary>Identifies the agent process. Comes from the last Hello message, like <see cref="Attempt"/>.</summary>
    public string? Process { get; init; }

    public long Attempt { get; init; }

    /// <summary>Whether an administrator has paused the agent.</summary>
    public bool NoSchedule { get; init; }

    /// <summary>Whether the agent is connected and is not draining.</summary>
    public bool IsAccepting { get; init; }

    public long Created { get; init; }

    public long Updated { get; init; }

    public long? LastContact { get; init; }

    public long? LastWork { get; init; }

    public bool TakesWork => IsAccepting && !NoSchedule;

    /// <summary>Returns null if the agent has never connected.</summary>
    public AgentFacts? ReadFacts() => FactsJson is null ? null : StoredJson.Read<AgentFacts>(FactsJson);
}

internal static class AgentQueries
{
    public static Task<AgentRow?> FindAgentAsync(this DbConnection db, long id) =>
        db.QuerySingleOrDefaultAsync<AgentRow>("SELECT * FROM agents WHERE id = @id", new { id });

    public static Task<IEnumerable<AgentRow>> ConnectedAgentsAsync(this DbConnection db) =>
        db.QueryAsync<AgentRow>("SELECT * FROM agents WHERE session IS NOT NULL ORDER BY id");
}
