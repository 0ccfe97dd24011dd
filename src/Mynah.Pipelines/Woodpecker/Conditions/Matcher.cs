using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Expressions;
using Mynah.Pipelines.Patterns;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Woodpecker.Conditions;

/// <summary>
/// Compiles and matches a pipeline's patterns within its budget. Results are cached, because a matrix repeats the same
/// patterns.
/// </summary>
internal sealed class Matcher(IReadOnlyList<string> changedFiles, Budget budget)
{
    // The fixed cost of a match, and the cost of compiling one character, in budget units.
    private const int MatchCost = 8;
    private const int CompileCost = 500;

    private readonly Dictionary<string, Parsed<Glob>> _globs = [];
    private readonly Dictionary<string, Parsed<Expression>> _expressions = [];
    private readonly Dictionary<string, string?> _firstMatches = [];
    private readonly Dictionary<string, bool> _coverings = [];

    public bool HasChangedFiles => changedFiles.Count > 0;

    public Pattern Compile(YamlScalar source, Scope scope)
    {
        if (source.Text.Length > Limits.MaxPatternLength)
        {
            scope.Reject(source, $"the pattern is longer than the limit of {Limits.MaxPatternLength} characters");
            return new Pattern(source, null);
        }

        if (!_globs.TryGetValue(source.Text, out var parsed))
        {
            budget.SpendPatternWork(source.Text.Length * CompileCost, source.Span);
            _globs[source.Text] = parsed = Glob.Parse(source.Text);
        }

        // In Woodpecker and Crow a malformed pattern matches nothing, so a config with one must still run.
        if (!parsed.IsGood(out var glob, out var problem) && scope.ShouldReport(source))
        {
            var message = $"the pattern {DiagnosticText.Quote(source.Text)} can never match";
            scope.Diagnostics.Warning(source.Span, message, problem.Message);
        }

        return new Pattern(source, glob);
    }

    public Parsed<Expression> CompileExpression(YamlScalar source)
    {
        if (!_expressions.TryGetValue(source.Text, out var parsed))
        {
            budget.SpendPatternWork((long)source.Text.Length * CompileCost, source.Span);
            _expressions[source.Text] = parsed = Expression.Parse(source.Text);
        }

        return parsed;
    }

    public bool Matches(Pattern pattern, string text)
    {
        // The prefix and the suffix cheaply reject most files of a large change, so those files are not charged in
        // full.
        var isCandidate = pattern.Glob is not null
            && text.StartsWith(pattern.Glob.LiteralFolder, StringComparison.Ordinal)
            && text.EndsWith(pattern.Ending, StringComparison.Ordinal);
        var work = isCandidate ? (long)pattern.Source.Text.Length * text.Length : 0;
        budget.SpendPatternWork(work + MatchCost, pattern.Source.Span);
        return isCandidate && pattern.Glob!.Matches(text);
    }

    /// <summary>Returns a changed file that matches one of the patterns, or null.</summary>
    public string? FindChangedFile(List<Pattern> patterns)
    {
        foreach (var pattern in patterns)
        {
            if (!_firstMatches.TryGetValue(pattern.Source.Text, out var file))
            {
                _firstMatches[pattern.Source.Text] = file = changedFiles.FirstOrDefault(one => Matches(pattern, one));
            }

            if (file is not null)
            {
                return file;
            }
        }

        return null;
    }

    public bool CoverAllChangedFiles(List<Pattern> patterns)
    {
        var key = string.Concat(patterns.Select(pattern => $"{pattern.Source.Text.Length}:{pattern.Source.Text}"));
        if (!_coverings.TryGetValue(key, out var covers))
        {
            _coverings[key] = covers = changedFiles.All(file => patterns.Exists(pattern => Matches(pattern, file)));
        }

        return covers;
    }
}
