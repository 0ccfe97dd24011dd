namespace Mynah.Pipelines.Expressions;

/// <summary>All inputs of an expression.</summary>
/// <param name="Variable">Returns a variable's value; empty if it is not set.</param>
/// <param name="VariableNames">The variables that are set, for <c>$env</c>.</param>
/// <param name="Now">The result of <c>now()</c>.</param>
public sealed record ExpressionContext(
    Func<string, string> Variable,
    IEnumerable<string> VariableNames,
    DateTimeOffset Now);
