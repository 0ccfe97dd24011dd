using System.Text;
using System.Text.Json;

namespace Mynah.Jsonnet.Documents;

/// <summary><c>std.parseJson</c></summary>
internal static class JsonReader
{
    public static Value Read(Meter meter, string json)
    {
        meter.Spend(json.Length / 2);
        meter.Allocate(json.Length, 3 + Bytes.Character);

        // Allow one extra level, so that our own error, which names the limit, is the one reported.
        var options = new JsonReaderOptions { MaxDepth = Meter.MaxNesting + 1 };
        var reader = new Utf8JsonReader(Encoding.UTF8.GetBytes(json), options);
        try
        {
            reader.Read();
            var value = ReadValue(meter, ref reader);

            // One more read detects trailing content after the value.
            reader.Read();
            return value;
        }
        catch (JsonException exception)
        {
            throw new JsonnetException(
                $"the text is not valid JSON, at its line {exception.LineNumber + 1}, "
                + $"column {exception.BytePositionInLine + 1}");
        }
        catch (InvalidOperationException)
        {
            throw new JsonnetException("the text is not valid JSON: an escape is half of a surrogate pair");
        }
    }

    private static Value ReadValue(Meter meter, ref Utf8JsonReader reader)
    {
        if (reader.CurrentDepth >= Meter.MaxNesting)
        {
            throw new JsonnetException($"the JSON is nested beyond the limit of {Meter.MaxNesting} levels");
        }

        meter.Enter();
        meter.Allocate(Bytes.Thunk);
        Value value = reader.TokenType switch
        {
            JsonTokenType.StartArray => ReadItems(meter, ref reader),
            JsonTokenType.StartObject => ReadFields(meter, ref reader),
            JsonTokenType.String => new StringValue(reader.GetString()!),
            JsonTokenType.Number =>
                new NumberValue(reader.TryGetDouble(out var number) ? number : double.PositiveInfinity),
            JsonTokenType.Null => NullValue.Instance,
            _ => BooleanValue.Of(reader.GetBoolean()),
        };
        meter.Leave();
        return value;
    }

    private static ArrayValue ReadItems(Meter meter, ref Utf8JsonReader reader)
    {
        var items = new ArrayBuilder(meter);
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            items.Add(ReadValue(meter, ref reader));
        }

        return items.ToValue();
    }

    private static ObjectValue ReadFields(Meter meter, ref Utf8JsonReader reader)
    {
        var fields = new ObjectBuilder(meter);
        while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
        {
            var name = reader.GetString()!;
            reader.Read();
            fields.Set(name, ReadValue(meter, ref reader));
        }

        return fields.ToValue();
    }
}
