using System.Diagnostics.CodeAnalysis;

namespace Mynah.Pipelines.Diagnostics;

/// <summary>The result of parsing text: a value or a problem.</summary>
public readonly struct Parsed<T>
    where T : notnull
{
    private readonly T? _value;

    private Parsed(T? value, Problem? problem)
    {
        _value = value;
        Problem = problem;
    }

    public Problem? Problem { get; }

    /// <summary>The value, for text that is known to be valid. Throws otherwise.</summary>
    public T Value => Problem is null ? _value! : throw new FormatException(Problem.Message);

    public static implicit operator Parsed<T>(T value) => new(value, null);

    public static implicit operator Parsed<T>(Problem problem) => new(default, problem);

    public bool IsGood([MaybeNullWhen(false)] out T value, [NotNullWhen(false)] out Problem? problem)
    {
        value = _value;
        problem = Problem;
        return problem is null;
    }
}

/// <summary>A parse error, with its character offset if that is known.</summary>
public sealed record Problem(string Message, int? Offset = null);
