using System.Text.Json.Serialization;
using Mynah.Server.Forges.Statuses;
using Mynah.Server.Forges.Users;

namespace Mynah.Server.Forges;

/// <summary>This folder's types for <see cref="StoredJson"/>. The JSON options of both must match.</summary>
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
