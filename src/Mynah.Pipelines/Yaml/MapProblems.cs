using Mynah.Pipelines.Diagnostics;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Yaml;

/// <summary>A key that its map has already.</summary>
internal sealed record RepeatedKey(YamlScalar Key, YamlScalar First);

/// <summary>
/// What is wrong with one map and the maps that are merged into it. Go's libraries check a map only when a program
/// decodes it, so the parser records these and each reader reports those that matter to it.
/// </summary>
internal sealed class MapProblems
{
    // A map hands its problems to every map that merges it, so the lists need a bound.
    private const int MostKept = 100;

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
        if (_repeatedKeys.Count < MostKept)
        {
            _repeatedKeys.Add(repeated);
        }
        else
        {
            Add(Diagnostic.Error(repeated.Key.Span, $"the map repeats more keys than the limit of {MostKept}"));
        }
    }

    public void Add(Diagnostic error)
    {
        if (_errors.Count < MostKept)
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

    /// <param name="repeatedKeys">An error if a repeated key refuses the file, or a warning if the last wins.</param>
    /// <param name="diagnostics">Takes the problems.</param>
    public void Report(Severity repeatedKeys, DiagnosticBag diagnostics)
    {
        ReportErrors(diagnostics);
        foreach (var (key, first) in _repeatedKeys)
        {
            var message = $"the key {Quote(key.Text)} is repeated";

            // Text from outside the file must not replace a key that the file sets.
            if (repeatedKeys == Severity.Error || key.IsFilled || first.IsFilled)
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
