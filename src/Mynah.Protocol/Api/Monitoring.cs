using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

public sealed record VersionInfo(string Source, string Version);

/// <param name="Level">trace, debug, info, warn, error, fatal, panic or disabled.</param>
public sealed record LogLevelInfo([property: JsonPropertyName("log-level")] string? Level);

/// <summary>The addresses that show a repository's status to users without read access.</summary>
/// <param name="Published">Whether anyone with these addresses can see the status.</param>
/// <param name="SvgUrl">The badge.</param>
/// <param name="CcmenuUrl">The CCMenu feed.</param>
public sealed record BadgeInfo(bool Published, string SvgUrl, string CcmenuUrl);

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(VersionInfo))]
[JsonSerializable(typeof(LogLevelInfo))]
[JsonSerializable(typeof(BadgeInfo))]
internal sealed partial class MonitoringJson : JsonSerializerContext;
