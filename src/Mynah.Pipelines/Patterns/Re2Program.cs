namespace Mynah.Pipelines.Patterns;

internal enum Re2Operation
{
    /// <summary>Takes one character of the set.</summary>
    Take,

    /// <summary>Goes on both with the next instruction and at the distance.</summary>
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
/// Thompson's automaton for a pattern or a part of one; running off its end is a match. Its jumps are relative, so
/// parts are joined and repeated by copying.
/// </summary>
/// <param name="Code">The instructions.</param>
/// <param name="Repeats">The greatest product of counts that are nested in it.</param>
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

    /// <summary>The length that <see cref="Repeat"/> would give, to be checked before it is called.</summary>
    public int LengthRepeated(int least, int? most) =>
        (least * Code.Length) + (most is null ? Code.Length + 2 : (most.Value - least) * (Code.Length + 1));

    public Re2Program Repeat(int least, int? most)
    {
        Re2Instruction[] optional = most is null
            ? [new(Re2Operation.Fork, Code.Length + 2), .. Code, new(Re2Operation.Jump, -Code.Length - 1)]
            : [new(Re2Operation.Fork, Code.Length + 1), .. Code];
        var copies = Enumerable.Repeat(Code, least).Concat(Enumerable.Repeat(optional, (most - least) ?? 1));
        return new([.. copies.SelectMany(copy => copy)], Repeats * (most ?? Math.Max(least, 1)));
    }
}
