using Mynah.Protocol.Agents;

namespace Mynah.Server.Runs.Queue;

/// <summary>A row of <c>agents</c>.</summary>
internal sealed record AgentRow
{
    public long Id { get; init; }

    /// <summary>The user who registered it.</summary>
    public long? OwnerId { get; init; }

    /// <summary>Set if it works for one organisation only.</summary>
    public long? OrgId { get; init; }

    /// <summary>False if it came in with the shared secret.</summary>
    public bool HasOwnToken { get; init; }

    public string Name { get; init; } = "";

    public string? FactsJson { get; init; }

    /// <summary>Set while it is connected.</summary>
    public string? Session { get; init; }

    /// <summary>The server that has its session, or had the last.</summary>
    public int? Server { get; init; }

    /// <summary>From the greeting of that session, as is <see cref="Attempt"/>.</summary>
    public string? Process { get; init; }

    public long Attempt { get; init; }

    /// <summary>An administrator has told it to take no work.</summary>
    public bool NoSchedule { get; init; }

    /// <summary>Whether the agent is connected and is not draining.</summary>
    public bool IsAccepting { get; init; }

    public long Created { get; init; }

    public long Updated { get; init; }

    public long? LastContact { get; init; }

    public long? LastWork { get; init; }

    public bool TakesWork => IsAccepting && !NoSchedule;

    /// <summary>Returns null if it has never connected.</summary>
    public AgentFacts? ReadFacts() => FactsJson is null ? null : StoredJson.Read<AgentFacts>(FactsJson);
}

internal static class AgentQueries
{
    public static Task<AgentRow?> FindAgentAsync(this DbConnection db, long id) =>
        db.QuerySingleOrDefaultAsync<AgentRow>("SELECT * FROM agents WHERE id = @id", new { id });

    public static Task<IEnumerable<AgentRow>> ConnectedAgentsAsync(this DbConnection db) =>
        db.QueryAsync<AgentRow>("SELECT * FROM agents WHERE session IS NOT NULL ORDER BY id");
}
