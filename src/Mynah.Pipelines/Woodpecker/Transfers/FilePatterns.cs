using Mynah.Pipelines.Files;
using Mynah.Pipelines.Patterns;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Transfers;

/// <summary>Reads the file patterns of caches, artifacts and reports.</summary>
internal static class FilePatterns
{
    /// <summary>Returns the globs for a normalized path or pattern. A folder includes its contents.</summary>
    public static string[] Of(string pattern, YamlScalar source, Scope scope)
    {
        if (pattern.Length > 0 && Glob.Parse(pattern).Problem is { } problem)
        {
            scope.Reject(source, $"{Quote(source.Text)} is not a valid pattern", problem.Message);
            return [];
        }

        return pattern.Length == 0 ? ["**"]
            : pattern == "**" || pattern.EndsWith("/**", StringComparison.Ordinal) ? [pattern]
            : [pattern, pattern + "/**"];
    }

    /// <summary>Returns the step that saves a workflow's <c>artifacts</c>, or null if there are none.</summary>
    public static Step? ReadArtifacts(YamlEntry? entry, Scope scope)
    {
        var (paths, when) = (entry, (string?)null);
        if (entry?.Value is YamlMapping map)
        {
            var misspelt = map["paths"] is null ? scope.Read.Missing(map, "paths", "\"artifacts\" has no paths") : null;
            scope.Read.WarnOfUnknownKeys(map, Keys.Artifacts, misspelt);
            (paths, when) = (map["paths"], scope.ReadChoice(map["when"], "on_success", "on_failure", "always"));
        }

        var patterns = InCheckout(paths, "artifact", scope)
            .SelectMany(path => Of(Paths.Normalize(path.Text)!, path, scope))
            .ToList();
        return patterns.Count == 0 ? null : new Step
        {
            Name = "save-artifacts",
            Source = entry!.Key.Span,
            Role = StepRole.Transfer,
            Action = new SaveArtifacts([new FileSet(".", patterns)]),
            RunsOn = when switch
            {
                "always" => Outcomes.Success | Outcomes.Failure,
                "on_failure" => Outcomes.Failure,
                _ => Outcomes.Success,
            },
        };
    }

    /// <summary>Returns the globs of a step's <c>reports</c>. A folder means the XML files in that folder.</summary>
    public static List<string> ReadTestReports(YamlEntry? entry, bool isDetached, Scope scope)
    {
        if (entry is null || scope.Read.Map(entry.Value, "\"reports\"") is not { } reports)
        {
            return [];
        }

        scope.Read.WarnOfUnknownKeys(reports, Keys.Reports);
        if (isDetached)
        {
            scope.Diagnostics.Error(entry.Key.Span, "a service or a detached step cannot have \"reports\"");
        }

        return
        [
            .. InCheckout(reports["junit"], "report", scope)
                .SelectMany(path => Of(Paths.Normalize(path.Text)!, path, scope))
                .Select(pattern => pattern.EndsWith("**", StringComparison.Ordinal) ? pattern + "/*.xml" : pattern),
        ];
    }

    private static IEnumerable<YamlScalar> InCheckout(YamlEntry? entry, string noun, Scope scope)
    {
        foreach (var path in scope.Read.Strings(entry))
        {
            if (path.Text is "" or "~" or ['/', ..] or ['~', '/', ..] || path.Text.Split('/').Contains(".."))
            {
                var hint = "write a path or a pattern relative to the checkout, without \"..\"";
                scope.Reject(path, $"the {noun} {Quote(path.Text)} is not inside the checkout", hint);
            }
            else
            {
                yield return path;
            }
        }
    }
}
