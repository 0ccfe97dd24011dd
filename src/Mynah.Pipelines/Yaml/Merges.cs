using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Yaml;

/// <summary>The two meanings of the key <c>&lt;&lt;</c>: merging maps, and splicing lists.</summary>
internal static class Merges
{
    /// <summary>
    /// If a list item is only <c>&lt;&lt;: *list</c> or <c>&lt;&lt;: [*a, *b]</c>, adds what it names to
    /// <paramref name="items"/> and returns that list.
    /// </summary>
    public static YamlNode? Splice(List<YamlEntry> entries, List<YamlNode> items)
    {
        if (entries is not [{ Value: YamlSequence list } only] || !IsMerge(only))
        {
            return null;
        }

        foreach (var item in list.Items)
        {
            items.AddRange(item is YamlSequence inner ? inner.Items : [item]);
        }

        return list;
    }

    /// <summary>Written keys win wherever they stand, and an earlier merged map beats a later one.</summary>
    public static YamlMapping Merge(SourceSpan span, List<YamlEntry> written, DiagnosticBag diagnostics)
    {
        var owners = new Dictionary<string, YamlEntry>(written.Count);
        foreach (var entry in written)
        {
            if (!owners.TryAdd(entry.Name, entry))
            {
                diagnostics.Error(
                    entry.Key.Span,
                    $"the key {DiagnosticText.Quote(entry.Name)} is repeated",
                    IsMerge(entry)
                        ? "merge several maps with <<: [*first, *second]"
                        : $"it is first set on line {owners[entry.Name].Key.Span.Line}");
            }
        }

        var entries = new List<YamlEntry>(written.Count);
        foreach (var entry in written)
        {
            if (IsMerge(entry))
            {
                entries.AddRange(Merged(entry, diagnostics).Where(merged => owners.TryAdd(merged.Name, merged)));
            }
            else if (ReferenceEquals(owners[entry.Name], entry))
            {
                entries.Add(entry);
            }
        }

        return new YamlMapping(written.Count > 0 ? written[0].Key.Span : span, entries);
    }

    private static bool IsMerge(YamlEntry entry) =>
        entry.Key is { Text: "<<", Style: ScalarStyle.Plain, IsFilled: false };

    private static List<YamlEntry> Merged(YamlEntry merge, DiagnosticBag diagnostics)
    {
        var entries = new List<YamlEntry>();
        foreach (var source in merge.Value is YamlSequence list ? list.Items : [merge.Value])
        {
            if (source is YamlMapping map)
            {
                entries.AddRange(map.Entries);
            }
            else
            {
                diagnostics.Error(
                    merge.Key.Span,
                    $"only maps can be merged into a map, not {source.Description}",
                    "to splice a list into a list, give \"- <<: *name\" an item of its own");
            }
        }

        return entries;
    }
}
