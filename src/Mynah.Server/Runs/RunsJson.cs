using System.Text.Json.Serialization;
using Mynah.Server.Runs.Creation;
using Mynah.Server.Runs.Queue;

namespace Mynah.Server.Runs;

/// <summary>This folder's types for <see cref="StoredJson"/>. The JSON options of both must match.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    UseStringEnumConverter = true,
    IgnoreReadOnlyProperties = true,
    GenerationMode = JsonSourceGenerationMode.Metadata,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
[JsonSerializable(typeof(AgentRequirements))]
[JsonSerializable(typeof(DirectRunOptions))]
internal sealed partial class RunsJson : JsonSerializerContext
{
    /// <summary>Dapper's generator cannot see <c>Default</c>, and would skip a query that depends on it.</summary>
    public static JsonSerializerContext Types => Default;
}
