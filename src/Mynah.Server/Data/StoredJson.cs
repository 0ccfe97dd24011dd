using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Mynah.Pipelines.Triggers;
using Mynah.Protocol.Agents;
using Mynah.Protocol.Api;
using Mynah.Server.Queue;

namespace Mynah.Server.Data;

/// <summary>What columns hold as JSON. A member that is stored must keep its name and meaning.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    UseStringEnumConverter = true,
    IgnoreReadOnlyProperties = true,
    GenerationMode = JsonSourceGenerationMode.Metadata,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
[JsonSerializable(typeof(Trigger))]
[JsonSerializable(typeof(AgentRequirements))]
[JsonSerializable(typeof(DirectRuns.DirectRunOptions))]
[JsonSerializable(typeof(CancelInfo))]
[JsonSerializable(typeof(GitAccess))]
[JsonSerializable(typeof(Forges.ForgeEvent))]
[JsonSerializable(typeof(Forges.Statuses.QueuedStatus))]
[JsonSerializable(typeof(Forges.Users.OAuthTokens))]
[JsonSerializable(typeof(Forges.Users.SignInAttempt))]
[JsonSerializable(typeof(List<PipelineError>))]
[JsonSerializable(typeof(List<VariableValue>))]
[JsonSerializable(typeof(List<string>))]
[JsonSerializable(typeof(Secrets.Supply.PinnedValues))]
[JsonSerializable(typeof(Secrets.Vaults.VaultLogin))]
[JsonSerializable(typeof(Dictionary<string, string>))]
internal sealed partial class StoredJson : JsonSerializerContext
{
    public static string Write<T>(T value) => JsonSerializer.Serialize(value, Of<T>());

    public static T Read<T>(string json) => JsonSerializer.Deserialize(json, Of<T>())!;

    private static JsonTypeInfo<T> Of<T>() =>
        (JsonTypeInfo<T>)(Default.GetTypeInfo(typeof(T)) ?? AgentJson.Default.GetTypeInfo(typeof(T))!);
}
