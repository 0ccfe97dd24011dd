using System.Text.Json.Serialization;
using Mynah.Server.Forges.Statuses;
using Mynah.Server.Forges.Users;

namespace Mynah.Server.Forges;

/// <summary>The types of this folder that <see cref="StoredJson"/> stores. The options must match its own.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    UseStringEnumConverter = true,
    IgnoreReadOnlyProperties = true,
    GenerationMode = JsonSourceGenerationMode.Metadata,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
[JsonSerializable(typeof(ForgeEvent))]
[JsonSerializable(typeof(QueuedStatus))]
[JsonSerializable(typeof(OAuthTokens))]
[JsonSerializable(typeof(SignInAttempt))]
internal sealed partial class ForgesJson : JsonSerializerContext
{
    /// <summary>Dapper's generator cannot see <c>Default</c>, and would skip a query that depends on it.</summary>
    public static JsonSerializerContext Types => Default;
}
