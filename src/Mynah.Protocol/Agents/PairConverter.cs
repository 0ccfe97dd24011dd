using System.Text.Json;
using System.Text.Json.Serialization;

namespace Mynah.Protocol.Agents;

/// <summary>Writes a pair as <c>[key, value]</c>. The serializer would omit the pair's read-only properties.</summary>
internal sealed class PairConverter : JsonConverter<KeyValuePair<string, string>>
{
    public override KeyValuePair<string, string> Read(
        ref Utf8JsonReader reader,
        Type typeToConvert,
        JsonSerializerOptions options)
    {
        var pair = JsonElement.ParseValue(ref reader);
        return pair.ValueKind == JsonValueKind.Array
            && pair.EnumerateArray().ToList()
                is [{ ValueKind: JsonValueKind.String } key, { ValueKind: JsonValueKind.String } value]
            ? KeyValuePair.Create(key.GetString()!, value.GetString()!)
            : throw new JsonException("a pair is an array of two strings");
    }

    public override void Write(Utf8JsonWriter writer, KeyValuePair<string, string> value, JsonSerializerOptions options)
    {
        writer.WriteStartArray();
        writer.WriteStringValue(value.Key);
        writer.WriteStringValue(value.Value);
        writer.WriteEndArray();
    }
}
