namespace Mynah.Pipelines.Diagnostics;

public enum Severity
{
    Warning,
    Error,
}

/// <summary>A problem in a file: where it is, what it is, and what to do about it.</summary>
public sealed record Diagnostic(Severity Severity, SourceSpan Span, string Message)
{
    /// <summary>Shown beside the caret, such as <c>did you mean "image"?</c>. It may have several lines.</summary>
    public string? Hint { get; init; }

    /// <summary>The line that <see cref="Span"/> points into, as the user wrote it.</summary>
    public string? SourceLine { get; init; }

    public static Diagnostic Error(SourceSpan span, string message, string? hint = null) =>
        new(Severity.Error, span, message) { Hint = hint };

    public static Diagnostic Warning(SourceSpan span, string message, string? hint = null) =>
        new(Severity.Warning, span, message) { Hint = hint };
}
