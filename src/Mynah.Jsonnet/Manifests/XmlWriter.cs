namespace Mynah.Jsonnet.Manifests;

/// <summary>Writes JsonML, <c>[tag, { attributes }, children]</c>, as XML, escaping nothing.</summary>
internal sealed class XmlWriter(Meter meter, TextBuilder text)
{
    public void WriteElement(Thunk[] element)
    {
        if (element.Length == 0)
        {
            throw new JsonnetException("a JsonML element must start with its tag");
        }

        meter.Enter();
        var tag = element[0].Force(meter).AsString("the tag of a JsonML element").Text(meter);
        var attributes = element.Length > 1 ? element[1].Force(meter) as ObjectValue : null;
        text.Append("<").Append(tag);
        foreach (var name in attributes?.Names(meter) ?? [])
        {
            var value = JsonWriter.ToText(meter, attributes!.Get(meter, name));
            text.Append(" ").Append(name).Append("=\"").Append(value).Append("\"");
        }

        text.Append(">");
        foreach (var child in element.AsSpan(attributes is null ? 1 : 2))
        {
            WriteChild(child.Force(meter));
        }

        text.Append("</").Append(tag).Append(">");
        meter.Leave();
    }

    private void WriteChild(Value child)
    {
        if (child is StringValue content)
        {
            text.Append(content.Text(meter));
        }
        else
        {
            WriteElement(child.AsItems("a JsonML child that is not a string"));
        }
    }
}
