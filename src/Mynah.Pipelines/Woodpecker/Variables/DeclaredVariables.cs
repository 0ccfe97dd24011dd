using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Triggers;
using Mynah.Pipelines.Woodpecker.Substitution;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Variables;

/// <summary>
/// Crow's <c>variables</c> map. An entry that is neither a scalar nor a declaration only holds anchors.
/// </summary>
internal static class DeclaredVariables
{
    /// <summary>Reads the variables before substitution. A value may use the variables above it.</summary>
    public static VariableSet AddTo(VariableSet variables, YamlMapping raw, Budget budget, DiagnosticBag diagnostics)
    {
        var declared = new Dictionary<string, Variable>();
        variables = variables with { Declared = declared };
        var expander = new Expander(variables, budget);
        foreach (var entry in EntriesOf(raw))
        {
            var value = DeclarationOf(entry) is { } declaration ? declaration["default"]?.Value : entry.Value;
            if (value is YamlScalar { IsNull: false } scalar
                && VariableName.Check(entry.Name, entry.Key.Span, diagnostics))
            {
                declared[entry.Name] = Expand(scalar, expander, variables, diagnostics);
            }
        }

        return variables;
    }

    /// <summary>A value is only as trusted as the least trusted variable that it references.</summary>
    public static Variable Expand(
        YamlScalar scalar,
        Expander expander,
        VariableSet variables,
        DiagnosticBag diagnostics)
    {
        var expanded = expander.Expand(scalar, diagnostics);
        var origin = Origin.File;
        foreach (var insertion in expanded.Insertions)
        {
            var used = variables.Find(insertion.Variable).Origin;
            origin = used > origin ? used : origin;
        }

        return new Variable(expanded.Text, origin);
    }

    /// <summary>Validates a manual pipeline's variables against <c>required</c> and <c>options</c>.</summary>
    public static void CheckGivenValues(YamlMapping root, Scope scope)
    {
        foreach (var entry in EntriesOf(root))
        {
            if (DeclarationOf(entry) is not { } declaration)
            {
                continue;
            }

            scope.Read.WarnOfUnknownKeys(declaration, Keys.Variable);
            var isRequired = scope.Read.Boolean(declaration["required"]) ?? false;
            var options = scope.Read.List(declaration["options"]).OfType<YamlScalar>().Select(one => one.Text).ToList();
            if (!scope.Runs || scope.Request.IsLint)
            {
                continue;
            }

            if (isRequired && scope.Trigger.Event == EventKind.Manual && scope.Variables.Find(entry.Name).Text == "")
            {
                var message = $"the variable {Quote(entry.Name)} is required, and has no value";
                scope.Diagnostics.Error(entry.Key.Span, message, "give it one when you start the pipeline");
            }
            else if (options.Count > 0
                && scope.Trigger.Event is not (EventKind.Cron or EventKind.Deployment)
                && scope.Request.ManualVariables.TryGetValue(entry.Name, out var given)
                && !options.Contains(given))
            {
                var message = $"{Quote(given)} is not among the options of the variable {Quote(entry.Name)}";
                scope.Diagnostics.Error(entry.Key.Span, message, Spelling.Suggest(given, options));
            }
        }
    }

    private static IReadOnlyList<YamlEntry> EntriesOf(YamlMapping root) =>
        (root["variables"]?.Value as YamlMapping)?.Entries ?? [];

    private static YamlMapping? DeclarationOf(YamlEntry entry) =>
        entry.Value is YamlMapping { Entries.Count: > 0 } map
        && (map["default"] is not null || map.Entries.All(inner => Keys.Variable.Contains(inner.Name)))
            ? map
            : null;
}
