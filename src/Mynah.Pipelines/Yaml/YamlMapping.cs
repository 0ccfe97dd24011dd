using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Yaml;

/// <summary>A map, in written order.</summary>
public sealed class YamlMapping(
    SourceSpan span,
    IReadOnlyList<YamlEntry> entries,
    IReadOnlyList<YamlEntry>? withRepeats = null) : YamlNode(span, Extent.Around(NodesOf(withRepeats ?? entries)))
{
    /// <summary>One entry for each key: the last, if the key is repeated.</summary>
    public IReadOnlyList<YamlEntry> Entries => entries;

    /// <summary>Every entry, for a map that is read as a list of named items.</summary>
    public IReadOnlyList<YamlEntry> EntriesWithRepeats => withRepeats ?? entries;

    internal MapProblems? Problems { get; init; }

    /// <summary>The entry with this key; null if there is none or its value is null.</summary>
    public YamlEntry? this[string key] => Find(key) is { Value.IsNull: false } entry ? entry : null;

    /// <summary>The entry with this key, even if its value is null.</summary>
    public YamlEntry? Find(string key)
    {
        for (var i = 0; i < entries.Count; i++)
        {
            // Text from outside the file can be a name, but never a keyword.
            if (entries[i].Name == key && !entries[i].Key.IsSubstituted)
            {
                return entries[i];
            }
        }

        return null;
    }

    private static IEnumerable<YamlNode> NodesOf(IReadOnlyList<YamlEntry> entries)
    {
        foreach (var entry in entries)
        {
            yield return entry.Key;
            yield return entry.Value;
        }
    }
}

public sealed record YamlEntry(YamlScalar Key, YamlNode Value)
{
    public string Name => Key.Text;
}
