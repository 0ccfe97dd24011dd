using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Woodpecker.Substitution;
using Mynah.Pipelines.Woodpecker.Variables;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Matrices;

/// <summary>One variable of one combination.</summary>
internal sealed record Axis(string Name, YamlScalar Value)
{
    /// <summary>As written, so that 1.10 stays 1.10.</summary>
    public string Text => Value.IsNull ? "" : EscapeMask.Remove(Value.Text);
}

/// <summary>Expands <c>matrix</c> into its combinations.</summary>
internal static class Matrix
{
    /// <summary>
    /// Returns one empty combination if there is no matrix, and no combinations if the matrix is invalid.
    /// </summary>
    public static List<List<Axis>> Read(YamlEntry? entry, NodeReader read, int limit, bool keepsEmptyValues)
    {
        var errors = read.Diagnostics.ErrorCount;
        var matrix = read.Map(entry);
        var included = read.List(matrix?["include"]);
        var combinations = matrix is null ? [[]]
            : included.Count > 0 ? ReadIncluded(matrix, included, read, limit)
            : ReadProduct(matrix, read, limit, keepsEmptyValues);
        return read.Diagnostics.ErrorCount == errors ? combinations : [];
    }

    private static List<List<Axis>> ReadIncluded(
        YamlMapping matrix,
        IReadOnlyList<YamlNode> included,
        NodeReader read,
        int limit)
    {
        if (matrix.Entries.FirstOrDefault(entry => entry.Name != "include") is { } silenced)
        {
            var hint = "beside \"include\", only the listed combinations run";
            read.Diagnostics.Warning(silenced.Key.Span, $"{Quote(silenced.Name)} is ignored", hint);
        }

        if (included.Count > limit)
        {
            RefuseSize(matrix.Span, read, limit);
            return [];
        }

        var combinations = new List<List<Axis>>(included.Count);
        foreach (var item in included)
        {
            var combination = new List<Axis>();
            foreach (var entry in item.IsNull ? [] : read.Map(item, "a combination")?.Entries ?? [])
            {
                if (VariableName.Check(entry.Name, entry.Key.Span, read.Diagnostics)
                    && (entry.Value as YamlScalar ?? read.Scalar(entry)) is { } value)
                {
                    combination.Add(new Axis(entry.Name, value));
                }
            }

            combinations.Add(combination);
        }

        return combinations;
    }

    private static List<List<Axis>> ReadProduct(YamlMapping matrix, NodeReader read, int limit, bool keepsEmptyValues)
    {
        var axes = new List<List<Axis>>();
        var count = 1L;
        foreach (var entry in matrix.Entries)
        {
            var axis = keepsEmptyValues ? entry : NodeReader.WithoutEmptyItems(entry)!;
            if (entry.Name != "include" && ReadAxis(axis, read) is { Count: > 0 } values)
            {
                axes.Add(values);
                count = Math.Min(count * values.Count, limit + 1L);
            }
        }

        if (count > limit)
        {
            RefuseSize(matrix.Span, read, limit);
            return [];
        }

        axes.Sort((left, right) => string.CompareOrdinal(left[0].Name, right[0].Name));
        var combinations = new List<List<Axis>>((int)count);
        for (var number = 0; number < count; number++)
        {
            var combination = new List<Axis>(axes.Count);
            var period = (int)count;
            foreach (var values in axes)
            {
                period /= values.Count;
                combination.Add(values[number / period % values.Count]);
            }

            combinations.Add(combination);
        }

        return combinations;
    }

    private static List<Axis> ReadAxis(YamlEntry entry, NodeReader read)
    {
        var values = new List<Axis>();
        VariableName.Check(entry.Name, entry.Key.Span, read.Diagnostics);
        foreach (var item in read.List(entry))
        {
            if (item is not YamlScalar value)
            {
                var hint = entry.Name == "exclude"
                    ? "a matrix has no \"exclude\"; list the combinations that you want under \"include\""
                    : null;
                var message = $"a value of the matrix axis {Quote(entry.Name)} must be text, not {item.Description}";
                read.Diagnostics.Error(item.Span, message, hint);
                return [];
            }

            values.Add(new Axis(entry.Name, value));
        }

        if (entry.Value is YamlSequence { Items: [] } or { IsNull: true })
        {
            var message = $"the matrix axis {Quote(entry.Name)} has no values";
            read.Diagnostics.Warning(entry.Key.Span, message, "it is ignored");
        }

        return values;
    }

    private static void RefuseSize(SourceSpan at, NodeReader read, int limit) => read.Diagnostics.Error(
        at,
        $"the matrix has more combinations than the limit of {limit}",
        "list the ones that you need under \"include\"");
}
