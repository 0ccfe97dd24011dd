using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Mynah.Pipelines.Triggers;
using Mynah.Protocol.Agents;

namespace Mynah.Server.Platform.Data;

/// <summary>The types that columns store as JSON. A stored member must keep its name and meaning.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    UseStringEnumConverter = true,
    IgnoreReadOnlyProperties = true,
    GenerationMode = JsonSourceGenerationMode.Metadata,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
[JsonSerializable(typeof(Trigger))]
[JsonSerializable(typeof(CancelInfo))]
[JsonSerializable(typeof(GitAccess))]
[JsonSerializable(typeof(List<PipelineError>))]
[JsonSerializable(typeof(List<VariableValue>))]
[JsonSerializable(typeof(List<string>))]
[JsonSerializable(typeof(Dictionary<string, string>))]
internal sealed partial class StoredJson : JsonSerializerContext
{
    /// <summary>
    /// Serialises a value. For a type from a higher layer, pass that layer's <paramref name="types"/>.
    /// </summary>
    public static string Write<T>(T value, JsonSerializerContext? types = null) =>
        JsonSerializer.Serialize(value, Of<T>(types));

    public static T Read<T>(string json, JsonSerializerContext? types = null) =>
        JsonSerializer.Deserialize(json, Of<T>(types))!;

    private static JsonTypeInfo<T> Of<T>(JsonSerializerContext? types) =>
        (JsonTypeInfo<T>)((types ?? Default).GetTypeInfo(typeof(T)) ?? AgentJson.Default.GetTypeInfo(typeof(T))!);
}
