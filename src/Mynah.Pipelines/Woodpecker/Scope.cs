using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Quantities;
using Mynah.Pipelines.Triggers;
using Mynah.Pipelines.Woodpecker.Variables;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker;

/// <summary>The circumstances in which one matrix combination of one file is read.</summary>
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

    /// <summary>Whether a problem that matters only to what runs is worth reporting here.</summary>
    public bool Matters => Runs || Request.IsLint;

    /// <summary>
    /// Whether a value that is wrong is the file's fault. A lint has no real trigger, so text that comes from one
    /// proves nothing; a run passes over what it filtered out.
    /// </summary>
    public bool Blames(YamlScalar value) => Request.IsLint ? !value.IsFilled : Runs;

    /// <summary>Refuses a value that has the right type and the wrong form.</summary>
    public void Reject(YamlScalar value, string message, string? hint = null)
    {
        if (Blames(value))
        {
            Diagnostics.Error(value.Span, message, hint);
        }
    }

    /// <summary>Refuses what fails for this trigger and may work for another, of which a lint only warns.</summary>
    public void RefuseThisTrigger(SourceSpan at, string message, string? hint = null) =>
        Diagnostics.Add(Request.IsLint ? Diagnostic.Warning(at, message, hint) : Diagnostic.Error(at, message, hint));

    /// <summary>
    /// Reads a key that Woodpecker or Crow ignores, and that Mynah gives a meaning. Their files must run unchanged,
    /// so there a bad value draws a warning, and the result is that of <paramref name="read"/> for an absent key.
    /// </summary>
    public T ReadExtension<T>(YamlEntry? entry, Func<YamlEntry?, Scope, T> read)
    {
        if (entry is null || Dialect.RefusesInvalidExtensions)
        {
            return read(entry, this);
        }

        var trial = this with { Read = Read.ForTrial() };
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

    /// <summary>A positive length of time, such as <c>90s</c>.</summary>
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

    /// <summary>One of a few words.</summary>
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
