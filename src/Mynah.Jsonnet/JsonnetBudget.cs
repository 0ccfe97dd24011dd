namespace Mynah.Jsonnet;

/// <summary>What one evaluation may use. These are counts, so a program passes or fails alike on any machine.</summary>
/// <param name="Steps">Expressions evaluated, plus the work of built-in functions in units of like cost.</param>
/// <param name="Depth">Expressions, or levels of a value, in progress inside one another.</param>
/// <param name="MemoryBytes">All that is ever allocated, whether or not it is still in use.</param>
public sealed record JsonnetBudget(long Steps, int Depth, long MemoryBytes)
{
    public static JsonnetBudget Default { get; } = new(20_000_000, 10_000, 256L * 1024 * 1024);
}
