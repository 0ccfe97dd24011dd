using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>
/// An agent. Times are Unix seconds, or 0 for "never". The capabilities are empty until the agent first connects.
/// </summary>
public sealed record AgentInfo
{
    /// <summary>The id used when an agent has no owner or no organisation.</summary>
    public const long Nobody = -1;

    public required long Id { get; init; }

    public required string Name { get; init; }

    /// <summary>The user who registered the agent; -1 if the agent registered with the shared secret.</summary>
    public required long OwnerId { get; init; }

    /// <summary>The only organisation that the agent works for; -1 for all.</summary>
    public required long OrgId { get; init; }

    /// <summary>Empty, except in the response that creates the agent.</summary>
    public required string Token { get; init; }

    /// <summary>
    /// False if the agent uses the shared secret. Such an agent can register again after it is deleted.
    /// </summary>
    public bool HasOwnToken { get; init; }

    public required long Created { get; init; }

    public required long Updated { get; init; }

    public required long LastContact { get; init; }

    public required long LastWork { get; init; }

    public required string Platform { get; init; }

    public required string Backend { get; init; }

    public required int Capacity { get; init; }

    public required string Version { get; init; }

    /// <summary>Whether the agent is paused, and gets no new work.</summary>
    public required bool NoSchedule { get; init; }

    public required IReadOnlyDictionary<string, string> CustomLabels { get; init; }

    public required AgentState State { get; init; }

    /// <summary>The number of workflows that the agent holds.</summary>
    public required int Running { get; init; }
}

[JsonConverter(typeof(LowerCaseNames<AgentState>))]
public enum AgentState
{
    Offline,
    Online,

    /// <summary>The agent finishes its current workflows, and accepts no more.</summary>
    Draining,
}

/// <summary>Creates or updates an agent. Omitted members stay unchanged.</summary>
public sealed record AgentPatch(string? Name = null, bool? NoSchedule = null);

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(List<AgentInfo>))]
[JsonSerializable(typeof(AgentPatch))]
internal sealed partial class AgentInfoJson : JsonSerializerContext;
