using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Agola;

/// <summary>
/// Resolves <c>from_variable</c> to a stored variable, or else to a manual variable of this pipeline.
/// </summary>
internal sealed class VariableResolver(PlanRequest request, DiagnosticBag diagnostics)
{
    // The last use of each stored variable that needs a warning if a running task uses it.
    private readonly Dictionary<string, SourceSpan> _lastUses = [];
    private readonly HashSet<string> _warned = [];

    public Value Resolve(YamlScalar name)
    {
        var isGiven = request.ManualVariables.TryGetValue(name.Text, out var given);
        if (!request.StoredVariables.TryGetValue(name.Text, out var whyEmpty))
        {
            return isGiven ? Value.Of(given!) : Value.Of(new VariablePart(name.Text));
        }

        if (isGiven || whyEmpty is not null)
        {
            _lastUses[name.Text] = name.Span;
        }

        return Value.Of(new VariablePart(name.Text));
    }

    /// <summary>Warns once for each variable of the task that is empty or has an ignored manual value.</summary>
    public void WarnOfUses(Workflow task)
    {
        if (task.Skip is not null || _lastUses.Count == 0)
        {
            return;
        }

        var values = task.Registries
            .SelectMany(login => (Value?[])[login.Username, login.Password, login.Encoded])
            .Concat(task.Steps.SelectMany(step => step.Environment.Values));
        foreach (var variable in values.SelectMany(value => value?.Parts ?? []).OfType<VariablePart>())
        {
            if (_lastUses.TryGetValue(variable.Name, out var span) && _warned.Add(variable.Name))
            {
                Warn(variable.Name, span);
            }
        }
    }

    private void Warn(string name, SourceSpan span)
    {
        if (request.StoredVariables[name] is { } whyEmpty)
        {
            diagnostics.Warning(span, $"the variable {Quote(name)} is empty, because {whyEmpty}");
        }

        if (request.ManualVariables.ContainsKey(name))
        {
            diagnostics.Warning(
                span,
                $"the value given for {Quote(name)} is ignored, because a stored variable has that name",
                "change the stored variable, or use another name");
        }
    }
}
