using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Planning;

namespace Mynah.Pipelines.Woodpecker;

/// <summary>
/// The total limits for one pipeline. Files, matrices and aliases multiply each other, so separate limits would not
/// bound the total.
/// </summary>
internal sealed class Budget
{
    private const string Smaller = "use fewer matrix combinations, or smaller files";

    private long _workflows;
    private long _steps;
    private long _nodes;
    private long _characters;
    private long _patternWork;

    public void SpendWorkflows(long count, SourceSpan at) =>
        Spend(ref _workflows, count, Limits.MaxWorkflows, "workflows", at);

    public void SpendSteps(long count, SourceSpan at) => Spend(ref _steps, count, Limits.MaxSteps, "steps", at);

    public void SpendNodes(long count, SourceSpan at) =>
        Spend(ref _nodes, count, Limits.MaxPipelineNodes, "values", at);

    public void SpendCharacters(long count, SourceSpan at) =>
        Spend(ref _characters, count, Limits.MaxPipelineCharacters, "characters", at);

    public void SpendPatternWork(long work, SourceSpan at)
    {
        _patternWork += work;
        if (_patternWork > Limits.MaxPatternWork)
        {
            throw new DiagnosticException(Diagnostic.Error(
                at,
                "matching the pipeline's patterns takes more work than the limit allows",
                "use fewer or shorter patterns"));
        }
    }

    private static void Spend(ref long spent, long count, long limit, string unit, SourceSpan at)
    {
        spent += count;
        if (spent > limit)
        {
            var message = $"the pipeline grows past the limit of {limit:N0} {unit}";
            throw new DiagnosticException(Diagnostic.Error(at, message, Smaller));
        }
    }
}
