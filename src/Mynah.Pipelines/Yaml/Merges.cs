using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Yaml;

/// <summary>Which value a key gets when a map both sets it and merges it.</summary>
internal enum MergeOrder
{
    /// <summary>The map's own value, regardless of its position. This is YAML's rule.</summary>
    WrittenKeysWin,

    /// <summary>The value that comes last, as in version 2 of Go's library.</summary>
    LastWins,
}

/// <summary>The two meanings of the key <c>&lt;&lt;</c>: merging maps, and splicing lists.</summary>
internal static class Merges
{
    /// <summary>
    /// If a list item is only <c>&lt;&lt;: *list</c> or <c>&lt;&lt;: [*a, *b]</c>, adds what it names to
    /// <paramref name="items"/> and returns that list.
    /// </summary>
    public static YamlNode? Splice(List<YamlEntry> entries, List<YamlNode> items)
    {
        if (entries is not [{ Value: YamlSequence list } only] || !IsMergeKey(only.Key))
        {
            return null;
        }

        foreach (var item in list.Items)
        {
            items.AddRange(item is YamlSequence inner ? inner.Items : [item]);
        }

        return list;
    }

    /// <summary>Builds a map. A later <c>&lt;&lt;</c> overrides an earlier one.</summary>
    /// <param name="span">Where the map starts.</param>
    /// <param name="written">The entries as written.</param>
    /// <param name="order">Decides between written and merged keys.</param>
    /// <param name="problems">The problems that the parser already found in the map.</param>
    public static YamlMapping Merge(
        SourceSpan span,
        List<YamlEntry> written,
        MergeOrder order = MergeOrder.WrittenKeysWin,
        MapProblems? problems = null)
    {
        var keys = new Dictionary<string, YamlScalar>(written.Count);
        foreach (var entry in written)
        {
            if (!keys.TryAdd(entry.Name, entry.Key))
            {
                (problems ??= new()).Add(new RepeatedKey(entry.Key, keys[entry.Name]));
            }
        }

        var all = new List<YamlEntry>(written.Count);
        foreach (var entry in written)
        {
            if (IsMergeKey(entry.Key))
            {
                var merged = Merged(entry, ref problems);
                all.AddRange(merged.Where(one => order == MergeOrder.LastWins || !keys.ContainsKey(one.Name)));
            }
            else
            {
                all.Add(entry);
            }
        }

        var entries = problems is null && order == MergeOrder.WrittenKeysWin ? all : LastOfEachKey(all);
        return new YamlMapping(written.Count > 0 ? written[0].Key.Span : span, entries, all) { Problems = problems };
    }

    public static bool IsMergeKey(YamlScalar key) =>
        key is { Text: "<<", Style: ScalarStyle.Plain, IsSubstituted: false };

    /// <summary>In a list of maps to merge, an earlier map overrides a later map.</summary>
    private static List<YamlEntry> Merged(YamlEntry merge, ref MapProblems? problems)
    {
        var entries = new List<YamlEntry>();
        var taken = new HashSet<string>();
        foreach (var source in merge.Value is YamlSequence list ? list.Items : [merge.Value])
        {
            if (source is not YamlMapping map)
            {
                (problems ??= new()).Add(Diagnostic.Error(
                    merge.Key.Span,
                    $"only maps can be merged into a map, not {source.Description}",
                    "to splice a list into a list, give \"- <<: *name\" an item of its own"));
                continue;
            }

            entries.AddRange(map.EntriesWithRepeats.Where(entry => !taken.Contains(entry.Name)));
            taken.UnionWith(map.Entries.Select(entry => entry.Name));
            if (map.Problems is not null)
            {
                (problems ??= new()).Add(map.Problems);
            }
        }

        return entries;
    }

    private static List<YamlEntry> LastOfEachKey(List<YamlEntry> entries) =>
        [.. Enumerable.Reverse(entries).DistinctBy(entry => entry.Name).Reverse()];
}
