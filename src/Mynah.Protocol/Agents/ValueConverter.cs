using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Mynah.Pipelines.Plans;

namespace Mynah.Protocol.Agents;

/// <summary>
/// Writes a value as <c>{"parts": […]}</c>, like the serializer but faster for plain text. A workflow has a hundred or
/// more text values, and polymorphic serialization of them was the main cost of dispatching a workflow.
/// </summary>
internal sealed class ValueConverter : JsonConverter<Value>
{
    public override Value Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (!NextIsName(ref reader, "parts"u8) || !NextIs(ref reader, JsonTokenType.StartArray))
        {
            throw new JsonException();
        }

        var parts = new List<ValuePart>(1);
        while (!NextIs(ref reader, JsonTokenType.EndArray))
        {
            parts.Add(TryReadText(ref reader)
                ?? JsonSerializer.Deserialize(ref reader, PartIn(options))
                ?? throw new JsonException());
        }

        return NextIs(ref reader, JsonTokenType.EndObject) ? new Value(parts) : throw new JsonException();
    }

    public override void Write(Utf8JsonWriter writer, Value value, JsonSerializerOptions options)
    {
        writer.WriteStartObject();
        writer.WriteStartArray("parts"u8);
        foreach (var part in value.Parts)
        {
            if (part is TextPart { InJson: false, Text: var text })
            {
                writer.WriteStartObject();
                writer.WriteString("kind"u8, "text"u8);
                writer.WriteString("text"u8, text);
                writer.WriteEndObject();
            }
            else
            {
                JsonSerializer.Serialize(writer, part, PartIn(options));
            }
        }

        writer.WriteEndArray();
        writer.WriteEndObject();
    }

    /// <summary>Returns null, without advancing the reader, if the part is not plain text.</summary>
    private static TextPart? TryReadText(ref Utf8JsonReader reader)
    {
        var ahead = reader;
        if (NextIsName(ref ahead, "kind"u8) && NextIs(ref ahead, JsonTokenType.String)
            && ahead.ValueTextEquals("text"u8)
            && NextIsName(ref ahead, "text"u8) && NextIs(ref ahead, JsonTokenType.String)
            && ahead.GetString() is { } text && NextIs(ref ahead, JsonTokenType.EndObject))
        {
            reader = ahead;
            return new TextPart(text);
        }

        return null;
    }

    private static bool NextIs(ref Utf8JsonReader reader, JsonTokenType kind) =>
        (reader.Read() ? reader.TokenType : throw new JsonException()) == kind;

    private static bool NextIsName(ref Utf8JsonReader reader, ReadOnlySpan<byte> name) =>
        NextIs(ref reader, JsonTokenType.PropertyName) && reader.ValueTextEquals(name);

    private static JsonTypeInfo<ValuePart> PartIn(JsonSerializerOptions options) =>
        (JsonTypeInfo<ValuePart>)options.GetTypeInfo(typeof(ValuePart));
}
