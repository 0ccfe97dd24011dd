using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Expressions;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Conditions;

/// <summary>Matches if an expression over the variables is true.</summary>
internal sealed record EvaluateFilter(YamlEntry Entry, YamlScalar Source) : Filter(Entry)
{
    /// <summary>Reports an expression that is invalid for any variable values.</summary>
    public void Check(Matcher matcher, Scope scope)
    {
        if (matcher.CompileExpression(Source).Problem is { } problem)
        {
            scope.Reject(Source, $"\"evaluate\" has an invalid expression: {problem.Message}", PlaceOf(problem));
        }
    }

    public override string? Evaluate(Matcher matcher, Scope scope)
    {
        var holds = false;
        if (matcher.CompileExpression(Source).IsGood(out var expression, out _))
        {
            // The planner has no clock, so "now" is when the pipeline was created.
            var now = scope.Trigger.Pipeline.Created ?? DateTimeOffset.UnixEpoch;
            var context = new ExpressionContext(name => scope.Variables.Find(name).Text, scope.Variables.Names(), now);
            var result = expression.Evaluate(context, out var work);
            scope.Budget.SpendPatternWork(work, Source.Span);
            if (!result.IsGood(out holds, out var problem) && scope.Runs)
            {
                scope.RejectForTrigger(Source.Span, $"\"evaluate\" failed: {problem.Message}", PlaceOf(problem));
            }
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
