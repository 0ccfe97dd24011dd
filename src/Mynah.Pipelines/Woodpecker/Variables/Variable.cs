using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Woodpecker.Variables;

/// <summary>Who chose a value, from the most trusted to the least.</summary>
internal enum Origin
{
    /// <summary>The file's author, or the server's operator.</summary>
    File,

    /// <summary>Mynah or the forge: numbers, hashes, the repository's name.</summary>
    System,

    /// <summary>The user who caused the event: a message, a branch name, a manual variable.</summary>
    Event,
}

internal sealed record Variable(string Text, Origin Origin);

internal static class VariableName
{
    public static bool IsValid(string name) => name.Length > 0 && !name.AsSpan().ContainsAny('=', '\0');

    public static bool Check(string name, SourceSpan at, DiagnosticBag diagnostics)
    {
        if (!IsValid(name))
        {
            diagnostics.Error(
                at,
                $"{DiagnosticText.Quote(name)} can't be the name of a variable",
                "a name must not be empty, or hold \"=\" or a NUL character");
        }

        return IsValid(name);
    }
}
