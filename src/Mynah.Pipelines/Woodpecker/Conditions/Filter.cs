using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Conditions;

/// <summary>One key of a <c>when</c> entry.</summary>
internal abstract record Filter(YamlEntry Entry)
{
    /// <summary>Why it does not hold; null if it does.</summary>
    public abstract string? Judge(Matcher matcher, Scope scope);

    protected static string Listed(IReadOnlyList<string> texts)
    {
        const int Shown = 5;
        var more = texts.Count > Shown ? $" or {texts.Count - Shown} more" : "";
        return string.Join(", ", texts.Take(Shown).Select(Quote)) + more;
    }

    protected static string Listed(List<Pattern> patterns) => Listed(patterns.ConvertAll(one => one.Source.Text));
}

/// <summary>Compares one fact with patterns. An exclude wins, and no include means everything.</summary>
internal sealed record PatternFilter(YamlEntry Entry, string Fact, List<Pattern> Include, List<Pattern> Exclude)
    : Filter(Entry)
{
    public override string? Judge(Matcher matcher, Scope scope)
    {
        if (Exclude.Find(pattern => matcher.Matches(pattern, Fact)) is { } excluded)
        {
            return $"{Entry.Name} {Quote(Fact)} is excluded by {Quote(excluded.Source.Text)}";
        }

        return Include.Count == 0 || Include.Exists(pattern => matcher.Matches(pattern, Fact))
            ? null
            : $"{Entry.Name} {Quote(Fact)} does not match {Listed(Include)}";
    }
}

/// <summary>Decides whether a push or a pull request touched the files that a workflow or a step cares about.</summary>
internal sealed record PathFilter(YamlEntry Entry, List<Pattern> Include, List<Pattern> Exclude) : Filter(Entry)
{
    public string IgnoreMessage { get; init; } = "";

    public bool OnEmpty { get; init; } = true;

    public override string? Judge(Matcher matcher, Scope scope)
    {
        var message = scope.Trigger.Commit.Message;
        scope.Budget.SpendPatternWork((long)IgnoreMessage.Length * message.Length, Entry.Key.Span);
        if (IgnoreMessage.Length > 0 && message.Contains(IgnoreMessage, StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        if (matcher.ChangedFiles.Count == 0)
        {
            return OnEmpty ? null : "path: no files changed, and on_empty is false";
        }

        if (Exclude.Count > 0 && FindFile(matcher, Exclude, matching: false) is null)
        {
            return $"path: every changed file is excluded by {Listed(Exclude)}";
        }

        if (Exclude.Count > 0
            && scope.Dialect.AnyExcludedPathSkips
            && FindFile(matcher, Exclude, matching: true) is { } file)
        {
            return $"path: the changed file {Quote(file)} is excluded by {Listed(Exclude)}";
        }

        return Include.Count == 0 || FindFile(matcher, Include, matching: true) is not null
            ? null
            : $"path: no changed file matches {Listed(Include)}";
    }

    private static string? FindFile(Matcher matcher, List<Pattern> patterns, bool matching)
    {
        for (var file = 0; file < matcher.ChangedFiles.Count; file++)
        {
            if (patterns.Exists(pattern => matcher.MatchesFile(pattern, file)) == matching)
            {
                return matcher.ChangedFiles[file];
            }
        }

        return null;
    }
}

internal sealed record AxisPattern(string Axis, Pattern Pattern);

/// <summary>Every included pair must match, and the excluded ones bite only all together.</summary>
internal sealed record MatrixFilter(YamlEntry Entry, List<AxisPattern> Include, List<AxisPattern> Exclude)
    : Filter(Entry)
{
    public override string? Judge(Matcher matcher, Scope scope)
    {
        string ValueOf(AxisPattern pair) => scope.Variables.Matrix.GetValueOrDefault(pair.Axis, "");
        bool Matches(AxisPattern pair) => matcher.Matches(pair.Pattern, ValueOf(pair));

        if (Exclude.Count > 0 && Exclude.TrueForAll(Matches))
        {
            return "matrix: this combination is excluded";
        }

        return Include.Find(pair => !Matches(pair)) is { } missed
            ? $"matrix: {missed.Axis} {Quote(ValueOf(missed))} does not match {Quote(missed.Pattern.Source.Text)}"
            : null;
    }
}

/// <summary>Holds if an expression over the variables is true.</summary>
internal sealed record EvaluateFilter(YamlEntry Entry, YamlScalar Source) : Filter(Entry)
{
    /// <summary>Reports an expression that no variables could make right.</summary>
    public void Check(Matcher matcher, Scope scope)
    {
        if (matcher.Compile(Source.Text).Problem is { } problem)
        {
            scope.Reject(Source, $"\"evaluate\" has an invalid expression: {problem.Message}", PlaceOf(problem));
        }
    }

    public override string? Judge(Matcher matcher, Scope scope)
    {
        string Read(string name)
        {
            var text = scope.Variables.Find(name).Text;
            scope.Budget.SpendPatternWork((text.Length + 1L) * Source.Text.Length, Source.Span);
            return text;
        }

        var holds = false;
        if (matcher.Compile(Source.Text).IsGood(out var expression, out _)
            && !expression.Evaluate(Read).IsGood(out holds, out var problem)
            && scope.Runs)
        {
            scope.RefuseThisTrigger(Source.Span, $"\"evaluate\" failed: {problem.Message}", PlaceOf(problem));
        }

        return holds ? null : $"evaluate: {Quote(Source.Text.Trim())} is false";
    }

    private string? PlaceOf(Problem problem) => problem.Offset switch
    {
        null or <= 0 => null,
        var offset when offset < Source.Text.TrimEnd().Length => $"at {Quote(Source.Text[offset.Value..].TrimEnd())}",
        _ => "at its end",
    };
}
