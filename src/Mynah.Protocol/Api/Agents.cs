using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>Times are in seconds since 1970, and 0 for "never". What it runs is empty until it has connected.</summary>
public sealed record AgentInfo
{
    /// <summary>The owner or organisation of an agent that has none.</summary>
    public const long Nobody = -1;

    public required long Id { get; init; }

    public required string Name { get; init; }

    /// <summary>The user who registered it; -1 if it came in with the shared secret.</summary>
    public required long OwnerId { get; init; }

    /// <summary>The only organisation that it works for; -1 for all.</summary>
    public required long OrgId { get; init; }

    /// <summary>Empty, except in the reply to its creation.</summary>
    public required string Token { get; init; }

    /// <summary>False if it came in with the shared secret, so that deleting it does not keep it out.</summary>
    public bool HasOwnToken { get; init; }

    public required long Created { get; init; }

    public required long Updated { get; init; }

    public required long LastContact { get; init; }

    public required long LastWork { get; init; }

    public required string Platform { get; init; }

    public required string Backend { get; init; }

    public required int Capacity { get; init; }

    public required string Version { get; init; }

    /// <summary>It is given no more work.</summary>
    public required bool NoSchedule { get; init; }

    public required IReadOnlyDictionary<string, string> CustomLabels { get; init; }

    public required AgentState State { get; init; }

    /// <summary>How many workflows it holds.</summary>
    public required int Running { get; init; }
}

[JsonConverter(typeof(LowerCaseNames<AgentState>))]
public enum AgentState
{
    Offline,
    Online,

    /// <summary>It ends what it has, and takes no more.</summary>
    Draining,
}

/// <summary>What an agent is registered with, or changed by. What is left out stays as it is.</summary>
public sealed record AgentPatch(string? Name = null, bool? NoSchedule = null);

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(List<AgentInfo>))]
[JsonSerializable(typeof(AgentPatch))]
internal sealed partial class AgentInfoJson : JsonSerializerContext;
