using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Woodpecker.Steps;

/// <summary>Reads Crow's <c>from_secret: {integration, path, key, version}</c>.</summary>
internal static class VaultReader
{
    /// <summary>
    /// Returns null if the reference is invalid. The error is reported if the step runs, and in lint.
    /// </summary>
    public static SecretPart? Read(YamlEntry entry, YamlMapping map, Scope scope)
    {
        scope.Read.WarnOfUnknownKeys(map, Keys.VaultPlace);
        var integration = ReadText(map, "integration", VaultPlace.ParseIntegration, scope);
        var path = ReadText(map, "path", VaultPlace.ParsePath, scope);
        var key = ReadText(map, "key", VaultPlace.ParseKey, scope);
        var version = map["version"]?.Value is YamlScalar filled && !scope.ShouldReport(filled)
            ? 0
            : scope.Read.WholeNumber(map["version"], min: 0) ?? 0;
        if (integration is null || path is null || key is null)
        {
            return null;
        }

        var place = new VaultPlace(integration, path, key, version);
        return new SecretPart(place.Name, entry.Key.Span) { Vault = place };
    }

    private static string? ReadText(YamlMapping map, string key, Func<string, Parsed<string>> parse, Scope scope)
    {
        if (map[key] is not { Value.IsNull: false } entry)
        {
            if (scope.ReportsProblems)
            {
                scope.Read.Missing(map, key, $"\"from_secret\" names a place in a vault, but no \"{key}\"");
            }

            return null;
        }

        if (scope.Read.Scalar(entry) is not { } value)
        {
            return null;
        }

        if (!parse(value.Text).IsGood(out var text, out var problem))
        {
            scope.Reject(value, problem.Message);
        }

        return text;
    }
}
