using System.Text.Json.Serialization;
using Mynah.Server.Secrets.Supply;
using Mynah.Server.Secrets.Vaults;

namespace Mynah.Server.Secrets;

/// <summary>This folder's types for <see cref="StoredJson"/>. Both contexts must use the same options.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    UseStringEnumConverter = true,
    IgnoreReadOnlyProperties = true,
    GenerationMode = JsonSourceGenerationMode.Metadata,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
[JsonSerializable(typeof(PinnedValues))]
[JsonSerializable(typeof(VaultLogin))]
internal sealed partial class SecretsJson : JsonSerializerContext
{
    /// <summary>Dapper's generator cannot see <c>Default</c>, and would skip a query that depends on it.</summary>
    public static JsonSerializerContext Types => Default;
}
