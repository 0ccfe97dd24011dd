namespace Mynah.Pipelines.Expressions;

/// <summary>All that an expression can learn about the world.</summary>
/// <param name="Variable">A variable's value; empty if it is not set.</param>
/// <param name="VariableNames">The variables that are set, for <c>$env</c>.</param>
/// <param name="Now">What <c>now()</c> gives.</param>
public sealed record ExpressionContext(
    Func<string, string> Variable,
    IEnumerable<string> VariableNames,
    DateTimeOffset Now);
