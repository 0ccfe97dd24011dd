namespace Mynah.Jsonnet.Manifests;

/// <summary>Writes an object as TOML: in each table the plain values first, and then the tables within it.</summary>
internal sealed class TomlWriter(Meter meter, TextBuilder text, string indent)
{
    private readonly JsonWriter _scalars = new(meter, text, JsonStyle.Inline);
    private readonly List<string> _path = [];

    public void WriteTable(ObjectValue table)
    {
        meter.Enter();
        List<string> sections = [];
        var separator = "";
        foreach (var name in table.Names(meter))
        {
            var value = table.Get(meter, name);
            if (IsSection(value))
            {
                sections.Add(name);
                continue;
            }

            text.Append(separator).Repeat(indent, _path.Count);
            WritePair(name, value, isInline: false);
            separator = "\n";
        }

        foreach (var name in sections)
        {
            _path.Add(name);
            WriteSections(table.Get(meter, name));
            _path.RemoveAt(_path.Count - 1);
        }

        meter.Leave();
    }

    private bool IsSection(Value value)
    {
        if (value is not ArrayValue { Items: [_, ..] items })
        {
            return value is ObjectValue;
        }

        meter.Spend(items.Length);
        return Array.TrueForAll(items, item => item.Force(meter) is ObjectValue);
    }

    private void WriteSections(Value value)
    {
        var brackets = value is ArrayValue ? 2 : 1;
        foreach (var item in value is ArrayValue array ? array.Items : [value])
        {
            text.Append("\n\n").Repeat(indent, _path.Count - 1).Repeat("[", brackets);
            for (var i = 0; i < _path.Count; i++)
            {
                text.Append(i > 0 ? "." : "");
                WriteKey(_path[i]);
            }

            var table = (ObjectValue)item.Force(meter);
            text.Repeat("]", brackets).Append(table.Names(meter).Length > 0 ? "\n" : "");
            WriteTable(table);
        }
    }

    private void WritePair(string name, Value value, bool isInline)
    {
        WriteKey(name);
        text.Append(" = ");
        WriteValue(name, value, isInline);
    }

    private void WriteKey(string name)
    {
        if (name.Length > 0 && name.All(character => char.IsAsciiLetterOrDigit(character) || character is '_' or '-'))
        {
            text.Append(name);
        }
        else
        {
            JsonWriter.Quote(text, name);
        }
    }

    private void WriteValue(string name, Value value, bool isInline)
    {
        meter.Enter();
        switch (value)
        {
            case NullValue or FunctionValue:
                throw new JsonnetException($"TOML cannot hold {value.Kind}, which is in field \"{name}\"");
            case ArrayValue { Items.Length: 0 }:
                text.Append("[]");
                break;
            case ArrayValue array:
                WriteItems(name, array.Items, isInline);
                break;
            case ObjectValue table:
                WriteInlineTable(table);
                break;
            default:
                _scalars.Write(value);
                break;
        }

        meter.Leave();
    }

    private void WriteItems(string name, Thunk[] items, bool isInline)
    {
        var space = isInline ? " " : "\n";
        for (var i = 0; i < items.Length; i++)
        {
            text.Append(i == 0 ? "[" : ",").Append(space).Repeat(indent, isInline ? 0 : _path.Count + 1);
            WriteValue(name, items[i].Force(meter), isInline: true);
        }

        text.Append(space).Repeat(indent, isInline ? 0 : _path.Count).Append("]");
    }

    private void WriteInlineTable(ObjectValue table)
    {
        var separator = "";
        text.Append("{ ");
        foreach (var name in table.Names(meter))
        {
            text.Append(separator);
            WritePair(name, table.Get(meter, name), isInline: true);
            separator = ", ";
        }

        text.Append(" }");
    }
}
