using System.Text;
using System.Text.Json;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Planning;

namespace Mynah.Pipelines.Yaml;

/// <summary>Builds a tree from generated JSON, which has no source positions.</summary>
internal sealed class JsonTree(SourceSpan span)
{
    // Generated JSON is indented, so it may be several times longer than its content.
    private const int MaxJsonLength = 4 * Limits.MaxExpandedCharacters;

    private int _nodes;

    /// <summary>Returns null, after reporting an error, if the JSON exceeds a limit.</summary>
    public static YamlNode? Parse(string json, SourceSpan span, DiagnosticBag diagnostics)
    {
        try
        {
            var tree = new JsonTree(span);
            tree.Require(json.Length <= MaxJsonLength, $"{Limits.MaxExpandedCharacters:N0} characters");

            var options = new JsonReaderOptions { MaxDepth = Limits.MaxNesting + 1 };
            var reader = new Utf8JsonReader(Encoding.UTF8.GetBytes(json), options);
            reader.Read();
            var root = tree.Read(ref reader);
            tree.Require(
                root.Extent.Characters <= Limits.MaxExpandedCharacters,
                $"{Limits.MaxExpandedCharacters:N0} characters");
            return root;
        }
        catch (DiagnosticException refused)
        {
            diagnostics.Add(refused.Diagnostic);
            return null;
        }
    }

    private YamlNode Read(ref Utf8JsonReader reader)
    {
        if (++_nodes > Limits.MaxNodes || reader.CurrentDepth >= Limits.MaxNesting)
        {
            Require(false, _nodes > Limits.MaxNodes ? $"{Limits.MaxNodes:N0} values" : $"{Limits.MaxNesting} levels");
        }

        switch (reader.TokenType)
        {
            case JsonTokenType.StartArray:
                var items = new List<YamlNode>();
                while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                {
                    items.Add(Read(ref reader));
                }

                return new YamlSequence(span, items);

            case JsonTokenType.StartObject:
                var entries = new List<YamlEntry>();
                while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
                {
                    var key = (YamlScalar)Read(ref reader);
                    reader.Read();
                    entries.Add(new YamlEntry(key, Read(ref reader)));
                }

                return new YamlMapping(span, entries);

            case JsonTokenType.String or JsonTokenType.PropertyName:
                return new YamlScalar(span, reader.GetString()!, ScalarStyle.Quoted, ScalarKind.Text);

            default:
                // Jsonnet prints 1.1 as 1.1000000000000001, so print the shortest form instead.
                var text = reader.TokenType == JsonTokenType.Number
                    ? ScalarTypes.Print(reader.GetDouble(), -6, 21)
                    : Encoding.UTF8.GetString(reader.ValueSpan);
                return new YamlScalar(span, text, ScalarStyle.Plain, ScalarTypes.KindOf(text));
        }
    }

    private void Require(bool isWithin, string limit)
    {
        if (!isWithin)
        {
            throw new DiagnosticException(
                Diagnostic.Error(span, $"what the file generates is over the limit of {limit}"));
        }
    }
}
