using Mynah.Jsonnet.Formatting;

namespace Mynah.Jsonnet.Manifests;

/// <summary>Writes a value as JSON, computing all of it that is visible.</summary>
internal sealed class JsonWriter(Meter meter, TextBuilder text, JsonStyle style)
{
    public static StringValue Write(Meter meter, Value value, JsonStyle style)
    {
        var text = new TextBuilder(meter);
        new JsonWriter(meter, text, style).Write(value);
        return text.ToValue();
    }

    /// <summary>A string as it is, and any other value as JSON on one line.</summary>
    public static StringValue Stringify(Meter meter, Value value) => value switch
    {
        StringValue text => text,
        NumberValue number => StringValue.Copy(meter, NumberText.Of(meter, number.Number)),
        _ => Write(meter, value, JsonStyle.Inline),
    };

    public static string ToText(Meter meter, Value value) => Stringify(meter, value).Text(meter);

    public static void Quote(TextBuilder text, string content)
    {
        text.Append("\"");
        var plain = 0;
        for (var i = 0; i < content.Length; i++)
        {
            if (content[i] is < ' ' or '"' or '\\' or (>= '\x7F' and <= '\x9F'))
            {
                text.Append(content.AsSpan(plain..i)).Append(Escape(content[i]));
                plain = i + 1;
            }
        }

        text.Append(content.AsSpan(plain)).Append("\"");
    }

    public void Write(Value value, int level = 0)
    {
        switch (value)
        {
            case NullValue:
                text.Append(style.Null);
                break;
            case BooleanValue boolean:
                text.Append(boolean.IsTrue ? style.True : style.False);
                break;
            case NumberValue number:
                text.Append(NumberText.Of(meter, number.Number));
                break;
            case StringValue content:
                Quote(text, content.Text(meter));
                break;
            case ArrayValue array:
                WriteItems(array.Items, level);
                break;
            case ObjectValue fields:
                WriteFields(fields, level);
                break;
            default:
                throw new JsonnetException("a function cannot be written out; call it, or hide its field with ::");
        }
    }

    private static string Escape(char character) => character switch
    {
        '"' => "\\\"",
        '\\' => @"\\",
        '\b' => @"\b",
        '\f' => @"\f",
        '\n' => @"\n",
        '\r' => @"\r",
        '\t' => @"\t",
        _ => $@"\u{(int)character:x4}",
    };

    private void WriteItems(Thunk[] items, int level)
    {
        text.Append("[");
        for (var i = 0; i < items.Length; i++)
        {
            meter.Enter();
            StartEntry(i, level + 1);
            Write(items[i].Force(meter), level + 1);
            meter.Leave();
        }

        Close("]", items.Length, level);
    }

    private void WriteFields(ObjectValue fields, int level)
    {
        fields.CheckAssertions(meter);
        var names = fields.Names(meter);
        text.Append("{");
        for (var i = 0; i < names.Length; i++)
        {
            meter.Enter(fields.SiteOf(meter, names[i]));
            StartEntry(i, level + 1);
            Quote(text, names[i]);
            text.Append(style.Colon);
            Write(fields.Get(meter, names[i]), level + 1);
            meter.Leave();
        }

        Close("}", names.Length, level);
    }

    private void StartEntry(int index, int level) =>
        text.Append(index > 0 ? style.Comma : "").Append(style.NewLine).Repeat(style.Indent, level);

    private void Close(string bracket, int count, int level)
    {
        if (count == 0 && style.SpacesEmpty)
        {
            text.Append(" ");
        }
        else
        {
            text.Repeat(style.NewLine, count == 0 ? 2 : 1).Repeat(style.Indent, level);
        }

        text.Append(bracket);
    }
}
