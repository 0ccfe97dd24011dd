using System.Text.Json.Serialization;
using Mynah.Server.Secrets.Supply;
using Mynah.Server.Secrets.Vaults;

namespace Mynah.Server.Secrets;

/// <summary>The types of this folder that <see cref="StoredJson"/> stores. The options must match its own.</summary>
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
