using System.Text.Json.Serialization;
using Mynah.Server.Runs.Creation;
using Mynah.Server.Runs.Queue;

namespace Mynah.Server.Runs;

/// <summary>The types of this folder that <see cref="StoredJson"/> stores. The options must match its own.</summary>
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
