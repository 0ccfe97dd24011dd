namespace Mynah.Pipelines.Patterns;

internal enum Re2Operation
{
    /// <summary>Takes one character of the set.</summary>
    Take,

    /// <summary>Continues both at the next instruction and at the jump distance.</summary>
    Fork,
    Jump,
    TextStart,
    TextEnd,
    LineStart,
    LineEnd,
    WordBoundary,
    NoWordBoundary,
}

internal readonly record struct Re2Instruction(Re2Operation Operation, int Distance = 0, CharacterSet? Set = null);

/// <summary>
/// A Thompson NFA for a pattern or a part of a pattern. Reaching the end of the code is a match. Jumps are relative, so
/// parts can be joined and repeated by copying.
/// </summary>
/// <param name="Code">The instructions.</param>
/// <param name="Repeats">The largest product of nested repeat counts.</param>
internal sealed record Re2Program(Re2Instruction[] Code, int Repeats = 1)
{
    public static Re2Program Of(Re2Operation operation) => new([new(operation)]);

    public static Re2Program Of(CharacterSet set) => new([new(Re2Operation.Take, Set: set)]);

    public static Re2Program Sequence(IReadOnlyList<Re2Program> parts) =>
        new([.. parts.SelectMany(part => part.Code)], parts.Select(part => part.Repeats).DefaultIfEmpty(1).Max());

    public static Re2Program Choice(IReadOnlyList<Re2Program> alternatives)
    {
        var length = alternatives.Sum(alternative => alternative.Code.Length + 2) - 2;
        List<Re2Instruction> code = [];
        foreach (var alternative in alternatives.SkipLast(1))
        {
            code.Add(new(Re2Operation.Fork, alternative.Code.Length + 2));
            code.AddRange(alternative.Code);
            code.Add(new(Re2Operation.Jump, length - code.Count));
        }

        return new([.. code, .. alternatives[^1].Code], alternatives.Max(alternative => alternative.Repeats));
    }

    /// <summary>
    /// Returns the length that <see cref="Repeat"/> would produce, so that callers can check it first.
    /// </summary>
    public int LengthRepeated(int min, int? max) =>
        (min * Code.Length) + (max is null ? Code.Length + 2 : (max.Value - min) * (Code.Length + 1));

    public Re2Program Repeat(int min, int? max)
    {
        Re2Instruction[] optional = max is null
            ? [new(Re2Operation.Fork, Code.Length + 2), .. Code, new(Re2Operation.Jump, -Code.Length - 1)]
            : [new(Re2Operation.Fork, Code.Length + 1), .. Code];
        var copies = Enumerable.Repeat(Code, min).Concat(Enumerable.Repeat(optional, (max - min) ?? 1));
        return new([.. copies.SelectMany(copy => copy)], Repeats * (max ?? Math.Max(min, 1)));
    }
}
