using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Expressions;
using Mynah.Pipelines.Patterns;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Woodpecker.Conditions;

/// <summary>
/// Compiles and matches a pipeline's patterns within its budget. A matrix repeats them, so each is compiled once and
/// meets each changed file once.
/// </summary>
internal sealed class Matcher(IReadOnlyList<string> changedFiles, Budget budget)
{
    // What a match costs before it looks at a character, and what a remembered one costs.
    private const int Overhead = 8;

    // What remembering one file's answer costs, which keeps all answers together to some tens of megabytes.
    private const int MemoryWeight = 64;

    private readonly Dictionary<string, Compiled> _globs = [];
    private readonly Dictionary<string, Parsed<Expression>> _expressions = [];

    public IReadOnlyList<string> ChangedFiles => changedFiles;

    public Pattern Compile(YamlScalar source, Scope scope)
    {
        if (!_globs.TryGetValue(source.Text, out var compiled))
        {
            Glob.Parse(source.Text).IsGood(out var glob, out var problem);
            _globs[source.Text] = compiled = new Compiled(glob, problem);
        }

        // The originals take a malformed pattern to match nothing, so a file with one has to keep running.
        if (compiled.Problem is not null && scope.Blames(source))
        {
            var message = $"the pattern {DiagnosticText.Quote(source.Text)} can never match";
            scope.Diagnostics.Warning(source.Span, message, compiled.Problem.Message);
        }

        return new Pattern(source, compiled);
    }

    public Parsed<Expression> Compile(string expression)
    {
        if (!_expressions.TryGetValue(expression, out var parsed))
        {
            _expressions[expression] = parsed = Expression.Parse(expression);
        }

        return parsed;
    }

    public bool Matches(Pattern pattern, string text)
    {
        budget.SpendPatternWork(((long)pattern.Source.Text.Length * text.Length) + Overhead, pattern.Source.Span);
        return pattern.Compiled.Glob?.Matches(text) ?? false;
    }

    public bool MatchesFile(Pattern pattern, int file)
    {
        var files = pattern.Compiled.Files is null ? changedFiles.Count : 0;
        budget.SpendPatternWork((files * (long)MemoryWeight) + Overhead, pattern.Source.Span);
        var known = pattern.Compiled.Files ??= new bool?[changedFiles.Count];
        return known[file] ??= Matches(pattern, changedFiles[file]);
    }

    internal sealed record Compiled(Glob? Glob, Problem? Problem)
    {
        public bool?[]? Files { get; set; }
    }
}

internal sealed record Pattern(YamlScalar Source, Matcher.Compiled Compiled);
