using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Quantities;
using Mynah.Pipelines.Triggers;
using Mynah.Pipelines.Woodpecker.Variables;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker;

/// <summary>The context for reading one matrix combination of one file.</summary>
internal sealed record Scope(
    PlanRequest Request,
    Dialect Dialect,
    NodeReader Read,
    Budget Budget,
    VariableSet Variables)
{
    /// <summary>Whether the workflow or step being read has passed its filters.</summary>
    public bool Runs { get; init; } = true;

    public Trigger Trigger => Request.Trigger;

    public DiagnosticBag Diagnostics => Read.Diagnostics;

    /// <summary>Whether to report problems that matter only when the workflow or step runs.</summary>
    public bool ReportsProblems => Runs || Request.IsLint;

    /// <summary>
    /// Whether to report an invalid value. Lint has no real trigger, so it skips substituted values. A run skips the
    /// values of filtered-out workflows and steps.
    /// </summary>
    public bool ShouldReport(YamlScalar value) => Request.IsLint ? !value.IsSubstituted : Runs;

    /// <summary>Reports a value that has the right type but an invalid format.</summary>
    public void Reject(YamlScalar value, string message, string? hint = null)
    {
        if (ShouldReport(value))
        {
            Diagnostics.Error(value.Span, message, hint);
        }
    }

    /// <summary>Reports an error that may not occur with another trigger. In lint, this is only a warning.</summary>
    public void RejectForTrigger(SourceSpan at, string message, string? hint = null) =>
        Diagnostics.Add(Request.IsLint ? Diagnostic.Warning(at, message, hint) : Diagnostic.Error(at, message, hint));

    /// <summary>
    /// Reads an extension key, which Woodpecker or Crow ignores. Their files must run unchanged, so in those dialects
    /// an invalid value gives a warning, and <paramref name="read"/> is called as if the key were absent.
    /// </summary>
    public T ReadExtension<T>(YamlEntry? entry, Func<YamlEntry?, Scope, T> read)
    {
        if (entry is null || Dialect.RefusesInvalidExtensions)
        {
            return read(entry, this);
        }

        var trial = this with { Read = Read.WithOwnDiagnostics() };
        var value = read(entry, trial);
        var problems = trial.Diagnostics.ToList();
        if (problems.FirstOrDefault(problem => problem.Severity == Severity.Error) is { } error)
        {
            Diagnostics.Warning(error.Span, $"{error.Message}, so {Quote(entry.Name)} is ignored", error.Hint);
            return read(null, this);
        }

        foreach (var warning in problems)
        {
            Diagnostics.Add(warning);
        }

        return value;
    }

    public void Deprecated(YamlEntry entry, string instead, string? what = null) =>
        Diagnostics.Warning(entry.Key.Span, $"{what ?? Quote(entry.Name)} is deprecated", instead);

    /// <summary>Reads a positive duration, such as <c>90s</c>.</summary>
    public TimeSpan? ReadDuration(YamlEntry? entry)
    {
        if (Read.Scalar(entry) is not { } value)
        {
            return null;
        }

        if (Duration.Parse(value.Text).IsGood(out var duration, out _) && duration > TimeSpan.Zero)
        {
            return duration;
        }

        var message = $"{Quote(entry!.Name)} must be a length of time above zero, not {Quote(value.Text)}";
        Reject(value, message, "write a number with its unit, such as 90s, 10m or 1h30m");
        return null;
    }

    /// <summary>Reads a value that must be one of the choices.</summary>
    public string? ReadChoice(YamlEntry? entry, params string[] choices)
    {
        if (Read.Scalar(entry) is not { } value || choices.Contains(value.Text))
        {
            return (entry?.Value as YamlScalar)?.Text;
        }

        var message = $"{Quote(entry!.Name)} must be one of {string.Join(", ", choices)}, not {Quote(value.Text)}";
        Reject(value, message, Spelling.Suggest(value.Text, choices));
        return null;
    }
}
