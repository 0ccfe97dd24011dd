using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Patterns;

/// <summary>A regular expression in the RE2 syntax of Go.</summary>
/// <remarks>
/// .NET's non-backtracking engine is not used. It is also linear in the text, but the cost of building its states has
/// no useful bound: <c>(((a?){2,5}b?){2,6}){2,20}x</c> takes seconds on 250 characters.
/// </remarks>
public sealed class Re2Pattern
{
    private const int MaxLength = 4096;

    private readonly string _pattern;
    private readonly Re2Program _program;

    private Re2Pattern(string pattern, Re2Program program) => (_pattern, _program) = (pattern, program);

    /// <summary>The maximum number of steps for one character of text.</summary>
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
        catch (ProblemException refusal)
        {
            return refusal.Problem;
        }
    }

    /// <summary>Whether the pattern matches anywhere in the text.</summary>
    public bool IsMatch(string text) => new Re2Matcher(_program.Code, text).Search();

    public override string ToString() => _pattern;

    /// <summary>Returns the same pattern, anchored at both ends of the text.</summary>
    internal Re2Pattern Anchored() => new(
        _pattern,
        Re2Program.Sequence([Re2Program.Of(Re2Operation.TextStart), _program, Re2Program.Of(Re2Operation.TextEnd)]));
}
