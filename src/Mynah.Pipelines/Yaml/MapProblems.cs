using Mynah.Pipelines.Diagnostics;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Yaml;

/// <summary>A key that appears twice in a map.</summary>
internal sealed record RepeatedKey(YamlScalar Key, YamlScalar First);

/// <summary>
/// The problems in one map and the maps merged into it. Go's libraries check a map only when a program decodes it, so
/// the parser only records the problems, and each reader reports those in the maps that it reads.
/// </summary>
internal sealed class MapProblems
{
    // A map's problems are copied to every map that merges it, so the lists need a limit.
    private const int MaxKept = 100;

    private readonly List<RepeatedKey> _repeatedKeys = [];
    private readonly List<Diagnostic> _errors = [];

    public IReadOnlyList<RepeatedKey> RepeatedKeys => _repeatedKeys;

    /// <summary>Reports the problems of every map in a tree.</summary>
    public static void ReportTree(YamlNode node, Severity repeatedKeys, DiagnosticBag diagnostics)
    {
        if (node is YamlMapping map)
        {
            map.Problems?.Report(repeatedKeys, diagnostics);
            foreach (var entry in map.Entries)
            {
                ReportTree(entry.Value, repeatedKeys, diagnostics);
            }
        }

        foreach (var item in (node as YamlSequence)?.Items ?? [])
        {
            ReportTree(item, repeatedKeys, diagnostics);
        }
    }

    public void Add(RepeatedKey repeated)
    {
        if (_repeatedKeys.Count < MaxKept)
        {
            _repeatedKeys.Add(repeated);
        }
        else
        {
            Add(Diagnostic.Error(repeated.Key.Span, $"the map repeats more keys than the limit of {MaxKept}"));
        }
    }

    public void Add(Diagnostic error)
    {
        if (_errors.Count < MaxKept)
        {
            _errors.Add(error);
        }
    }

    public void Add(MapProblems merged)
    {
        merged._repeatedKeys.ForEach(Add);
        merged._errors.ForEach(Add);
    }

    /// <summary>Reports everything but the repeated keys.</summary>
    public void ReportErrors(DiagnosticBag diagnostics) => _errors.ForEach(diagnostics.Add);

    /// <param name="repeatedKeys">Error if a repeated key is invalid, or Warning if the last value wins.</param>
    /// <param name="diagnostics">Receives the problems.</param>
    public void Report(Severity repeatedKeys, DiagnosticBag diagnostics)
    {
        ReportErrors(diagnostics);
        foreach (var (key, first) in _repeatedKeys)
        {
            var message = $"the key {Quote(key.Text)} is repeated";

            // Text from outside the file must not replace a key that the file sets.
            if (repeatedKeys == Severity.Error || key.IsSubstituted || first.IsSubstituted)
            {
                var hint = Merges.IsMergeKey(key)
                    ? "merge several maps with <<: [*first, *second]"
                    : $"it is first set on line {first.Span.Line}";
                diagnostics.Error(key.Span, message, hint);
            }
            else if (!Merges.IsMergeKey(key))
            {
                diagnostics.Warning(key.Span, message, $"the value on line {first.Span.Line} is ignored");
            }
        }
    }
}
