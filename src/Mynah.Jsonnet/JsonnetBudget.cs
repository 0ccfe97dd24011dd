namespace Mynah.Jsonnet;

/// <summary>
/// The limits for one evaluation. They are counts, so a program passes or fails the same way on any machine.
/// </summary>
/// <param name="Steps">
/// The number of expressions evaluated, plus the work of built-in functions in comparable units.
/// </param>
/// <param name="Depth">The maximum nesting of expressions, or of the levels of a value.</param>
/// <param name="MemoryBytes">The total allocation, including memory that is no longer in use.</param>
public sealed record JsonnetBudget(long Steps, int Depth, long MemoryBytes)
{
    public static JsonnetBudget Default { get; } = new(20_000_000, 10_000, 256L * 1024 * 1024);
}
