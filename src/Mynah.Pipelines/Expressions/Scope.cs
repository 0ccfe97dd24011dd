using Mynah.Pipelines.Patterns;

namespace Mynah.Pipelines.Expressions;

/// <summary>The state of one evaluation: the values of its names, and its remaining budget.</summary>
internal sealed class Scope(ExpressionContext context, int slots)
{
    private const long MaxSteps = 1_000_000;
    private const long MaxBytes = 32 * 1024 * 1024;
    private const int MaxDepth = 64;
    private const int CharactersPerStep = 64;
    private const int BytesPerItem = 32;
    private const int WorkPerStep = 16;
    private const int BytesPerWork = 4;

    private long _steps;
    private long _bytes;

    public ExpressionContext Context => context;

    /// <summary>All variables as a map, for <c>$env</c>.</summary>
    public ValueMap Environment => field ??= ReadEnvironment();

    public long Work => (Math.Min(_steps, MaxSteps) * WorkPerStep) + (Math.Min(_bytes, MaxBytes) / BytesPerWork);

    /// <summary>
    /// The values of <c>let</c> names and of <c>#</c>. There is no recursion, so each needs only one slot.
    /// </summary>
    public object?[] Slots { get; } = new object?[slots];

    public void Spend(long steps)
    {
        if ((_steps += steps) > MaxSteps)
        {
            throw new ProblemException("the expression takes more steps than the limit of a million");
        }
    }

    /// <summary>Charges the budget for reading or comparing this many characters.</summary>
    public void Scan(long characters) => Spend(characters / CharactersPerStep);

    /// <summary>Charges the budget for the worst case of a substring search.</summary>
    public void Search(string text, string sought) => Scan(text.Length * (1L + (sought.Length / 16)));

    public void ReserveText(long characters) => Reserve(characters, sizeof(char));

    public void ReserveItems(long count) => Reserve(count, BytesPerItem);

    /// <summary>
    /// Charges for one level of nesting. <c>reduce</c> can build a value deep enough to overflow the stack.
    /// </summary>
    public void Descend(int depth)
    {
        Spend(1);
        if (depth > MaxDepth)
        {
            throw new ProblemException($"a value nests deeper than the limit of {MaxDepth}");
        }
    }

    private ValueMap ReadEnvironment()
    {
        var map = new ValueMap(missing: "");
        foreach (var name in context.VariableNames)
        {
            Spend(1);
            map.Set(name, context.Variable(name), this);
        }

        return map;
    }

    private void Reserve(long count, int size)
    {
        if (count > MaxBytes || (_bytes += count * size) > MaxBytes)
        {
            throw new ProblemException("the expression takes more memory than the limit of 32 MiB");
        }
    }
}
