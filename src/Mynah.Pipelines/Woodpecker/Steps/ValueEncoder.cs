using System.Text;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Steps;

/// <summary>Turns a value under <c>settings</c> or <c>environment</c> into the text of a variable.</summary>
internal sealed class ValueEncoder
{
    private const string FromSecret = "from_secret";
    private const string FromOutput = "from_output";

    private readonly List<ValuePart> _parts = [];
    private readonly StringBuilder _text = new();
    private readonly Scope? _scope;

    private ValueEncoder(Scope? scope) => _scope = scope;

    private bool QuotesEverything => _scope?.Request.Policy.PluginSettings == SettingsFormat.Json;

    public static Value Encode(YamlNode node, Scope scope)
    {
        var encoder = new ValueEncoder(scope);
        return node switch
        {
            YamlScalar scalar => Value.Of(scalar.Printed),
            YamlSequence list when !encoder.QuotesEverything && list.Items.All(item => item is YamlScalar) =>
                Value.Of(string.Join(',', list.Items.Select(item => ((YamlScalar)item).Printed))),
            YamlMapping map when ReadReference(map, scope) is { } gap => Value.Of(gap),
            _ => encoder.Finish(node),
        };
    }

    /// <summary>Encodes plain JSON, in which <c>from_secret</c> has no special meaning.</summary>
    public static string ToJson(YamlNode node) => new ValueEncoder(null).Finish(node).Text!;

    /// <summary>Reads a <c>from_secret</c> or <c>from_output</c> map. Returns null for any other map.</summary>
    private static ValuePart? ReadReference(YamlMapping map, Scope scope)
    {
        if ((map.Find(FromSecret) ?? map.Find(FromOutput)) is not { } entry)
        {
            if (map.Entries is [{ Value: YamlScalar } only]
                && Spelling.Closest(only.Name, [FromSecret, FromOutput]) is { } meant)
            {
                var message = $"{Quote(only.Name)} is passed on as JSON";
                scope.Diagnostics.Warning(only.Key.Span, message, $"did you mean \"{meant}\"?");
            }

            return null;
        }

        scope.Read.WarnOfUnknownKeys(map, [entry.Name]);
        switch (entry.Value)
        {
            case YamlScalar { IsNull: false, Text.Length: > 0 } name:
                return entry.Name == FromSecret
                    ? new SecretPart(name.Text, name.Span)
                    : new OutputPart(name.Text, name.Span);
            case YamlScalar { IsSubstituted: true } empty:
                scope.Reject(empty, $"the name after {Quote(entry.Name)} is empty");
                break;
            case YamlMapping place when entry.Name == FromSecret:
                return VaultReader.Read(entry, place, scope) ?? (ValuePart)new TextPart("");
            default:
                scope.Read.Mismatch(entry, "a name");
                break;
        }

        return new TextPart("");
    }

    private Value Finish(YamlNode node)
    {
        Write(node);
        EndText();
        return new Value(_parts);
    }

    private void Write(YamlNode node)
    {
        switch (node)
        {
            case YamlScalar scalar:
                _text.Append(QuotesEverything && !scalar.IsNull ? JsonText.Quote(scalar.Printed) : JsonText.Of(scalar));
                break;

            case YamlSequence list:
                _text.Append('[');
                for (var i = 0; i < list.Items.Count; i++)
                {
                    _text.Append(i > 0 ? "," : "");
                    Write(list.Items[i]);
                }

                _text.Append(']');
                break;

            case YamlMapping map when _scope is not null && ReadReference(map, _scope) is { } gap:
                _text.Append('"');
                EndText();
                _parts.Add(gap with { InJson = true });
                _text.Append('"');
                break;

            case YamlMapping map:
                List<YamlEntry> entries = [.. map.Entries];
                entries.Sort((left, right) => string.CompareOrdinal(left.Name, right.Name));
                _text.Append('{');
                for (var i = 0; i < entries.Count; i++)
                {
                    _text.Append(i > 0 ? "," : "").Append(JsonText.Quote(entries[i].Name)).Append(':');
                    Write(entries[i].Value);
                }

                _text.Append('}');
                break;
        }
    }

    private void EndText()
    {
        _parts.Add(new TextPart(_text.ToString()));
        _text.Clear();
    }
}
