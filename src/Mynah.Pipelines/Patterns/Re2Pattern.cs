using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Patterns;

/// <summary>A regular expression in the RE2 syntax of Go.</summary>
/// <remarks>
/// It does not use .NET's non-backtracking engine. That is linear in the text too, but it builds its states at a cost
/// that has no useful bound: <c>(((a?){2,5}b?){2,6}){2,20}x</c> takes it seconds on 250 characters.
/// </remarks>
public sealed class Re2Pattern
{
    private const int MaxLength = 4096;

    private readonly string _pattern;
    private readonly Re2Program _program;

    private Re2Pattern(string pattern, Re2Program program) => (_pattern, _program) = (pattern, program);

    /// <summary>The most steps that one character of a text can cost.</summary>
    internal int Size => _program.Code.Length;

    public static Parsed<Re2Pattern> Parse(string pattern)
    {
        if (pattern.Length > MaxLength)
        {
            return new Problem($"the regular expression is longer than the limit of {MaxLength} characters");
        }

        try
        {
            return new Re2Pattern(pattern, new Re2Parser(pattern).Parse());
        }
        catch (RefusalException refusal)
        {
            return refusal.Problem;
        }
    }

    /// <summary>Whether it matches anywhere in the text.</summary>
    public bool IsMatch(string text) => new Re2Matcher(_program.Code, text).Search();

    public override string ToString() => _pattern;

    /// <summary>The same pattern, held to a text's first character and its last.</summary>
    internal Re2Pattern Anchored() => new(
        _pattern,
        Re2Program.Sequence([Re2Program.Of(Re2Operation.TextStart), _program, Re2Program.Of(Re2Operation.TextEnd)]));
}
