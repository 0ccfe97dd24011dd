using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Images;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Woodpecker.Variables;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Woodpecker.Steps;

/// <summary>Checks a step for errors and risky usage, beyond the types of its values.</summary>
internal static class StepChecks
{
    /// <summary>Whether a key is present and not empty.</summary>
    public static bool Has(YamlMapping step, string key) =>
        step[key]?.Value is not (null or YamlSequence { Items: [] } or YamlMapping { Entries: [] });

    /// <summary>Also checks the step's keys, because a missing image is usually a misspelt key.</summary>
    public static string ReadImage(YamlMapping step, string label, Scope scope)
    {
        var image = step.Find("image")?.Value as YamlScalar ?? scope.Read.Scalar(step["image"]);
        YamlEntry? misspelt = null;
        if (image is { Text: "", Insertions: [var insertion, ..] })
        {
            scope.RejectForTrigger(image.Span, $"{label} has no image", $"{insertion.Variable} is empty or not set");
        }
        else if (step["image"] is null || image is { Text: "" })
        {
            misspelt = scope.Read.Missing(step, "image", $"{label} has no image");
        }
        else if (image is { Text: [not ('/' or '.'), ..] }
            && scope.ShouldReport(image)
            && ImageName.Parse(image.Text).Problem is { } problem)
        {
            // Only a warning, because on the local backend the image names a program.
            scope.Diagnostics.Warning(image.Span, problem.Message);
        }

        scope.Read.WarnOfUnknownKeys(step, Keys.Step, misspelt);
        return image?.Text ?? "";
    }

    public static void CheckSettings(YamlMapping step, string label, Scope scope)
    {
        if (!Has(step, "settings"))
        {
            return;
        }

        var at = step["settings"]!.Key.Span;
        foreach (var key in (string[])["commands", "entrypoint"])
        {
            if (Has(step, key))
            {
                var hint = "settings are for plugins; give commands their values under \"environment\"";
                scope.Diagnostics.Error(at, $"{label} has both \"{key}\" and \"settings\"", hint);
                return;
            }
        }

        if (Has(step, "environment"))
        {
            var message = $"{label} has both \"environment\" and \"settings\"";
            if (scope.Dialect.RefusesSettingsWithEnvironment)
            {
                scope.Diagnostics.Error(at, message, "a plugin takes all its input under \"settings\"");
            }
            else
            {
                scope.Diagnostics.Warning(at, message, "it gets both, but no longer counts as a plugin");
            }
        }
    }

    public static void CheckCommands(
        IReadOnlyList<YamlScalar> commands,
        IReadOnlyDictionary<string, Value> own,
        Scope scope)
    {
        foreach (var command in commands)
        {
            foreach (var (name, at, written) in command.Insertions)
            {
                scope.Budget.SpendNodes(1, at);
                if (scope.Variables.Find(name).Origin == Origin.Event)
                {
                    scope.Diagnostics.Warning(
                        at,
                        $"{name} is pasted into a shell command, so whoever chooses its text can run code here",
                        ShellHint(name, written));
                }
                else if (!scope.Variables.Knows(name) && (own.ContainsKey(name) || Environments.IsRunTime(name)))
                {
                    scope.Diagnostics.Warning(
                        at,
                        $"${{{name}}} is substituted before the step starts, when {name} is not set yet",
                        ShellHint(name, written));
                }
            }
        }
    }

    public static void WarnOfOldKeys(YamlMapping step, Scope scope)
    {
        if (step["group"] is { } group)
        {
            scope.Deprecated(group, "use \"depends_on\" to run steps side by side");
        }

        foreach (var key in Keys.ResourceLimits)
        {
            if (step[key] is { } limit)
            {
                scope.Deprecated(limit, "it is ignored");
            }
        }
    }

    /// <summary>Suggests an escaped form that lets the shell do the same expansion.</summary>
    private static string ShellHint(string name, string written)
    {
        var operation = written.StartsWith("${#", StringComparison.Ordinal) ? "#" : written[(2 + name.Length)..^1];
        if (operation.Length == 0)
        {
            return $"let the shell read it: \"${name}\" or \"$${{{name}}}\"";
        }

        // In a config these operators all mean a default value, which a shell writes as ":-".
        if (operation is ['=', ..] or [':', '=' or '?' or '+', ..])
        {
            operation = ":-" + operation[(operation[0] == ':' ? 2 : 1)..];
            written = $"${{{name}{operation}}}";
        }

        var isPosix = operation is ['#' or '%', ..] or [':', '-', ..];
        var escaped = DiagnosticText.Sanitize(written.Replace("${", "$${", StringComparison.Ordinal));
        return $"let the shell read it: \"{escaped}\"" + (isPosix ? "" : ", in a shell that has this form, like bash");
    }
}
