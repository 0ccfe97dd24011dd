using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Woodpecker.Documents;

/// <summary>
/// Reports repeated keys and invalid merges, but only in the maps of a workflow that are actually read.
/// </summary>
internal sealed class RepeatedKeys(Dialect dialect, DiagnosticBag diagnostics)
{
    private const string Approval = "approval";

    // The keys whose maps Woodpecker decodes. It ignores other keys, so problems under those must not be errors.
    private static readonly string[] WoodpeckerMaps =
    [
        "when", "workspace", "labels", "matrix", "depends_on", "concurrency", "environment", "settings", "secrets",
        "backend_options",
    ];

    public static void Check(YamlMapping workflow, Dialect dialect, DiagnosticBag diagnostics) =>
        new RepeatedKeys(dialect, diagnostics).Check(workflow, Keys.Workflow);

    private void Check(YamlMapping map, string[] knownKeys)
    {
        // An approval is a safety rule, so a repeated approval key is an error in every dialect.
        var refuses = !dialect.AllowsRepeatedKeys
            || map.Problems?.RepeatedKeys.Any(repeated => repeated.Key.Text == Approval) == true;
        map.Problems?.Report(refuses ? Severity.Error : Severity.Warning, diagnostics);

        foreach (var entry in map.Entries)
        {
            if (entry.Value is YamlScalar || entry.Name == "variables" || !knownKeys.Contains(entry.Name))
            {
                continue;
            }

            if (entry.Name is "steps" or "pipeline" or "services" or "clone")
            {
                CheckSteps(entry.Value);
            }
            else
            {
                MapProblems.ReportTree(entry.Value, SeverityUnder(entry.Name), diagnostics);
            }
        }
    }

    /// <summary>Each entry of a map of steps is a step, whatever its key.</summary>
    private void CheckSteps(YamlNode section)
    {
        var named = section as YamlMapping;
        named?.Problems?.ReportErrors(diagnostics);
        var steps = named?.EntriesWithRepeats.Select(entry => entry.Value) ?? ((YamlSequence)section).Items;
        foreach (var step in steps.OfType<YamlMapping>())
        {
            Check(step, Keys.Step);
        }
    }

    private Severity SeverityUnder(string key) =>
        key == Approval
        || dialect.RefusesInvalidExtensions
        || (!dialect.AllowsRepeatedKeys && WoodpeckerMaps.Contains(key))
            ? Severity.Error
            : Severity.Warning;
}
