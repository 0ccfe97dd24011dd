using System.Text.Json.Serialization;
using Mynah.Pipelines.Plans;

namespace Mynah.Protocol.Agents;

/// <summary>
/// The server also stores plans in this format, so the members of a plan must keep their names and meanings.
/// </summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    UseStringEnumConverter = true,
    IgnoreReadOnlyProperties = true,
    Converters = [typeof(PairConverter), typeof(ValueConverter)],
    RespectNullableAnnotations = true,
    GenerationMode = JsonSourceGenerationMode.Metadata,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
[JsonSerializable(typeof(Message))]
[JsonSerializable(typeof(Plan))]
[JsonSerializable(typeof(ValuePart))]
[JsonSerializable(typeof(StepReport))]
[JsonSerializable(typeof(WorkflowReport))]
[JsonSerializable(typeof(List<BlobListing>))]
[JsonSerializable(typeof(Dictionary<string, string>))]
public sealed partial class AgentJson : JsonSerializerContext;
