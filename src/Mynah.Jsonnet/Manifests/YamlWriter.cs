namespace Mynah.Jsonnet.Manifests;

/// <summary>Writes a value as a YAML document in block style.</summary>
internal sealed class YamlWriter(Meter meter, TextBuilder text, bool indentsArrays, bool quotesKeys)
{
    private readonly JsonWriter _scalars = new(meter, text, JsonStyle.Inline);

    public void Write(Value value, int level = 0)
    {
        meter.Enter();
        switch (value)
        {
            case ArrayValue array:
                WriteItems(array.Items, level);
                break;
            case ObjectValue fields:
                WriteFields(fields, level);
                break;
            case StringValue content when content.Text(meter).EndsWith('\n'):
                WriteLiteralBlock(content.Text(meter).AsSpan(..^1), level + 1);
                break;
            default:
                _scalars.Write(value);
                break;
        }

        meter.Leave();
    }

    private void WriteLiteralBlock(ReadOnlySpan<char> lines, int level)
    {
        text.Append("|");
        foreach (var line in lines.Split('\n'))
        {
            NewLine(level).Append(lines[line]);
        }
    }

    private void WriteItems(Thunk[] items, int level)
    {
        text.Append(items.Length == 0 ? "[]" : "");
        for (var i = 0; i < items.Length; i++)
        {
            (i > 0 ? NewLine(level) : text).Append("-");
            var item = items[i].Force(meter);
            if (item is ArrayValue { Items.Length: > 0 })
            {
                WriteBelow(item, level + 1);
            }
            else
            {
                text.Append(" ");
                Write(item, item is ObjectValue ? level + 1 : level);
            }
        }
    }

    private void WriteFields(ObjectValue fields, int level)
    {
        var names = fields.Names(meter);
        text.Append(names.Length == 0 ? "{}" : "");
        for (var i = 0; i < names.Length; i++)
        {
            if (i > 0)
            {
                NewLine(level);
            }

            WriteKey(names[i]);
            var value = fields.Get(meter, names[i]);
            if (value is ArrayValue { Items.Length: > 0 })
            {
                WriteBelow(value, indentsArrays ? level + 1 : level);
            }
            else if (value is ObjectValue inner && inner.Names(meter).Length > 0)
            {
                WriteBelow(value, level + 1);
            }
            else
            {
                text.Append(" ");
                Write(value, level);
            }
        }
    }

    private void WriteKey(string name)
    {
        if (quotesKeys || !YamlKeys.CanBeBare(name))
        {
            JsonWriter.Quote(text, name);
        }
        else
        {
            text.Append(name);
        }

        text.Append(":");
    }

    private void WriteBelow(Value value, int level)
    {
        NewLine(level);
        Write(value, level);
    }

    private TextBuilder NewLine(int level) => text.Append("\n").Repeat(" ", 2L * level);
}
