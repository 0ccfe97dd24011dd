using Mynah.Pipelines.Files;
using Mynah.Pipelines.Planning;

namespace Mynah.Pipelines.Diagnostics;

/// <summary>Collects diagnostics. Duplicates, as from the combinations of a matrix, are kept once.</summary>
public sealed class DiagnosticBag
{
    private readonly Dictionary<string, TextFile> _sources = [];
    private readonly HashSet<string> _seen = [];
    private readonly List<Diagnostic> _errors = [];
    private readonly List<Diagnostic> _warnings = [];
    private Diagnostic? _firstLeftOut;

    /// <summary>
    /// Counts every error, including duplicates, so a caller can tell whether some work added errors.
    /// </summary>
    public int ErrorCount { get; private set; }

    public bool HasErrors => ErrorCount > 0;

    /// <summary>Whether further diagnostics are dropped, so that callers can skip computing hints.</summary>
    public bool IsFull(Severity severity) =>
        (severity == Severity.Error ? _errors : _warnings).Count == Limits.MaxDiagnostics;

    /// <summary>Registers a file, so that its diagnostics can show their source lines.</summary>
    public void AddSource(TextFile file) => _sources[file.Path] = file;

    public void Error(SourceSpan span, string message, string? hint = null) =>
        Add(Diagnostic.Error(span, message, hint));

    public void Warning(SourceSpan span, string message, string? hint = null) =>
        Add(Diagnostic.Warning(span, message, hint));

    public void Add(Diagnostic diagnostic)
    {
        var isError = diagnostic.Severity == Severity.Error;
        ErrorCount += isError ? 1 : 0;

        var identity = $"{diagnostic.Span}:{isError}:{diagnostic.Message}";
        if (_seen.Contains(identity))
        {
            return;
        }

        // Each severity has its own limit, so that a flood of warnings cannot hide an error.
        if (IsFull(diagnostic.Severity))
        {
            _firstLeftOut ??= diagnostic;
            return;
        }

        _seen.Add(identity);
        (isError ? _errors : _warnings).Add(diagnostic);
    }

    /// <summary>Returns the diagnostics ordered by file and line, each with its source line.</summary>
    public IReadOnlyList<Diagnostic> ToList()
    {
        List<Diagnostic> all = [.. _errors, .. _warnings];
        all.Sort(Compare);
        for (var i = 0; i < all.Count; i++)
        {
            var span = all[i].Span;
            all[i] = all[i] with
            {
                SourceLine = all[i].SourceLine ?? _sources.GetValueOrDefault(span.File)?.Line(span.Line),
            };
        }

        if (_firstLeftOut is not null)
        {
            var message = $"more problems are not shown: the limit is {Limits.MaxDiagnostics} of a kind";
            all.Add(Diagnostic.Warning(_firstLeftOut.Span, message));
        }

        return all;
    }

    private static int Compare(Diagnostic left, Diagnostic right)
    {
        var order = string.CompareOrdinal(left.Span.File, right.Span.File);
        order = order != 0 ? order : left.Span.Line - right.Span.Line;
        order = order != 0 ? order : left.Span.Column - right.Span.Column;
        order = order != 0 ? order : right.Severity - left.Severity;
        return order != 0 ? order : string.CompareOrdinal(left.Message, right.Message);
    }
}
