using System.Runtime.CompilerServices;

namespace Mynah.Jsonnet.Limits;

/// <summary>
/// Counts what one evaluation uses, and ends it when the budget is spent. Work is charged before it is done.
/// </summary>
/// <remarks>
/// Jsonnet cannot catch errors, so <see cref="Leave"/> is not called during unwinding. The remaining levels form the
/// error's stack trace.
/// </remarks>
internal sealed class Meter(JsonnetBudget budget)
{
    /// <summary>How deep the text of a program, or of a JSON or YAML document, may nest.</summary>
    public const int MaxNesting = 1000;

    private const int CharactersPerStep = 8;

    private readonly int _maxDepth = budget.Depth;
    private long _stepsLeft = budget.Steps;
    private long _bytesLeft = budget.MemoryBytes;
    private Site?[] _levels = new Site?[64];
    private int _depth;

    /// <summary>The source positions being evaluated, innermost first.</summary>
    public IEnumerable<Site> Sites
    {
        get
        {
            for (var i = _depth - 1; i >= 0; i--)
            {
                if (_levels[i] is { } site)
                {
                    yield return site;
                }
            }
        }
    }

    public void Spend(long steps)
    {
        if ((_stepsLeft -= steps) < 0)
        {
            throw OutOfSteps();
        }
    }

    /// <summary>Charges for one pass over a text.</summary>
    public void Scan(long characters) => Spend(1 + (characters / CharactersPerStep));

    public void Allocate(long bytes)
    {
        if ((_bytesLeft -= bytes) < 0)
        {
            throw OutOfMemory();
        }
    }

    public void Allocate(long count, long bytesEach)
    {
        RequireRoom(count, bytesEach);
        Allocate(count * bytesEach);
    }

    /// <summary>Throws if a size exceeds the remaining budget, but does not charge for it yet.</summary>
    public void RequireRoom(long count, long bytesEach)
    {
        // The first test keeps every length an int, however generous the budget.
        if (count > int.MaxValue / 4 || (double)count * bytesEach > _bytesLeft)
        {
            throw OutOfMemory();
        }
    }

    /// <summary>
    /// Enters one level, and charges one step. Every recursion that a program can cause must call this.
    /// </summary>
    public void Enter(Site? site = null)
    {
        if ((_depth & 15) == 0)
        {
            MakeRoomForLevels();
        }

        _levels[_depth++] = site;
        if (_depth > _maxDepth)
        {
            throw TooDeep();
        }

        Spend(1);
    }

    public void Leave() => _depth--;

    private void MakeRoomForLevels()
    {
        // Only a budget far deeper than the default can reach the end of the thread's stack.
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new JsonnetException("evaluation is nested beyond the limit of the stack");
        }

        if (_depth == _levels.Length)
        {
            Array.Resize(ref _levels, _depth * 2);
        }
    }

    private JsonnetException OutOfSteps() =>
        new($"evaluation passed the limit of {budget.Steps} steps; look for a recursion or loop that does too much");

    private JsonnetException OutOfMemory() =>
        new($"evaluation passed the memory limit of {budget.MemoryBytes} bytes; look for a value or loop that is huge");

    private JsonnetException TooDeep() =>
        new($"evaluation passed the depth limit of {budget.Depth} levels; look for a recursion that does not end");
}
