using Mynah.Pipelines.Diagnostics;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Yaml;

/// <summary>
/// Reads typed values from a tree. An absent or null entry gives null or an empty list. So does an entry of the wrong
/// type, after an error is reported, so that reading continues and all problems are reported in one pass.
/// </summary>
public sealed class NodeReader(DiagnosticBag diagnostics, DiagnosticBag? refusals = null)
{
    private const string Approval = "approval";

    public DiagnosticBag Diagnostics => diagnostics;

    /// <summary>Receives the errors that are fatal even for a reader from <see cref="WithOwnDiagnostics"/>.</summary>
    private DiagnosticBag Refusals => refusals ?? diagnostics;

    /// <summary>
    /// Returns a reader that collects its diagnostics separately, so that the caller can decide their severity.
    /// </summary>
    public NodeReader WithOwnDiagnostics() => new(new DiagnosticBag(), Refusals);

    /// <summary>Any scalar.</summary>
    public YamlScalar? Scalar(YamlEntry? entry) => As<YamlScalar>(entry, "text");

    /// <summary>Any scalar, as written.</summary>
    public string? Text(YamlEntry? entry) => Scalar(entry)?.Text;

    public YamlMapping? Map(YamlEntry? entry) => As<YamlMapping>(entry, "a map");

    /// <summary>A node that must be a map; <paramref name="what"/> names it in the error, as in "a step".</summary>
    public YamlMapping? Map(YamlNode node, string what)
    {
        if (node is not YamlMapping)
        {
            diagnostics.Error(node.Span, $"{what} must be a map, not {node.Description}");
        }

        return node as YamlMapping;
    }

    public IReadOnlyList<YamlNode> List(YamlEntry? entry) => As<YamlSequence>(entry, "a list")?.Items ?? [];

    /// <summary>The items of a list, or else the value as the only item.</summary>
    public static IReadOnlyList<YamlNode> OneOrMany(YamlEntry? entry) => entry?.Value switch
    {
        null or { IsNull: true } => [],
        YamlSequence list => list.Items,
        var one => [one],
    };

    /// <summary>Removes the null items from a list, as Go does for a list of strings.</summary>
    public static YamlEntry? WithoutEmptyItems(YamlEntry? entry) => entry?.Value is YamlSequence list
        ? entry with { Value = new YamlSequence(list.Span, [.. list.Items.Where(item => !item.IsNull)]) }
        : entry;

    /// <summary>Also takes yes, no, on, off, y and n.</summary>
    public bool? Boolean(YamlEntry? entry)
    {
        const string Expected = "true or false";
        var scalar = As<YamlScalar>(entry, Expected);
        var truth = scalar is null ? null : ScalarTypes.Truth(scalar.Text);
        if (scalar is not null && truth is null)
        {
            Mismatch(entry!, Expected);
        }

        return truth;
    }

    public int? WholeNumber(YamlEntry? entry, int min = int.MinValue, int max = int.MaxValue)
    {
        var expected = min == int.MinValue ? "a whole number"
            : max == int.MaxValue ? $"a whole number of {min} or more"
            : $"a whole number from {min} to {max}";
        if (As<YamlScalar>(entry, expected) is not { } scalar)
        {
            return null;
        }

        if (ScalarTypes.WholeNumber(scalar.Text) is { } number && number >= min && number <= max)
        {
            return (int)number;
        }

        Mismatch(entry!, expected);
        return null;
    }

    /// <summary>One scalar as written, or a list whose items must be strings.</summary>
    public IReadOnlyList<YamlScalar> Strings(YamlEntry? entry)
    {
        if (entry?.Value is not YamlSequence list)
        {
            return As<YamlScalar>(entry, "text or a list") is { } one ? [one] : [];
        }

        var strings = new List<YamlScalar>(list.Items.Count);
        foreach (var item in list.Items)
        {
            // Substituted text is accepted even if it looks like a number, such as a branch named 2024.
            if (item is YamlScalar scalar && (scalar.Kind == ScalarKind.Text || scalar.IsSubstituted))
            {
                strings.Add(scalar);
                continue;
            }

            var hint = item switch
            {
                YamlMapping => "\": \" makes a map; put quotes round the whole item",
                YamlSequence => "put quotes round the item, or splice a list in with \"- <<: *name\"",
                { IsNull: true } => "remove the empty item",
                _ => "put quotes round it",
            };
            diagnostics.Error(item.Span, $"an item of {Quote(entry.Name)} must be text, not {item.Description}", hint);
        }

        return strings;
    }

    /// <summary>
    /// Warns of each key that is not <paramref name="known"/>, with the one that was likely meant. A misplaced or
    /// misspelt <c>approval</c> is an error, because ignoring it would run what was meant to wait.
    /// </summary>
    public void WarnOfUnknownKeys(YamlMapping map, IReadOnlyCollection<string> known, YamlEntry? except = null)
    {
        foreach (var entry in map.Entries)
        {
            if ((!entry.Key.IsSubstituted && known.Contains(entry.Name)) || ReferenceEquals(entry, except))
            {
                continue;
            }

            if (Spelling.Closest(entry.Name, [Approval]) is not null)
            {
                var hint = known.Contains(Approval)
                    ? $"did you mean \"{Approval}\"?"
                    : $"\"{Approval}\" belongs at the top of a workflow file, or on an Agola task";
                Refusals.Error(entry.Key.Span, $"{Quote(entry.Name)} would not hold anything back here", hint);
            }
            else
            {
                var hint = diagnostics.IsFull(Severity.Warning) ? null : Spelling.Suggest(entry.Name, known);
                diagnostics.Warning(entry.Key.Span, $"unknown key {Quote(entry.Name)}", hint ?? "it is ignored");
            }
        }
    }

    /// <summary>Reports that a required key is missing, at the key that misspells it if there is one.</summary>
    /// <returns>The misspelt key, if the error points at it so that it needs no separate warning.</returns>
    public YamlEntry? Missing(YamlMapping map, string key, string message)
    {
        var misspelt = map.Entries.FirstOrDefault(
            entry => entry.Name != key && Spelling.Closest(entry.Name, [key]) is not null);
        if (misspelt is null)
        {
            diagnostics.Error(map.Find(key)?.Key.Span ?? map.Span, message);
        }
        else
        {
            diagnostics.Error(misspelt.Key.Span, message, $"unknown key; did you mean \"{key}\"?");
        }

        // A generated key has no text in the file for the caret to point at.
        return misspelt is { Key.Span.Length: > 1 } ? misspelt : null;
    }

    /// <summary>Reports that an entry's value is not what was <paramref name="expected"/>, such as "a list".</summary>
    public void Mismatch(YamlEntry entry, string expected, string? hint = null)
    {
        var found = entry.Value is YamlScalar { IsNull: false } scalar ? Quote(scalar.Text) : entry.Value.Description;
        var span = entry.Value is YamlScalar ? entry.Value.Span : entry.Key.Span;
        diagnostics.Error(span, $"{Quote(entry.Name)} must be {expected}, not {found}", hint);
    }

    private T? As<T>(YamlEntry? entry, string expected)
        where T : YamlNode
    {
        if (entry is null || entry.Value.IsNull)
        {
            return null;
        }

        if (entry.Value is not T)
        {
            Mismatch(entry, expected);
        }

        return entry.Value as T;
    }
}
