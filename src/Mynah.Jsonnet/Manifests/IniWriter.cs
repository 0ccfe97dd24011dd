namespace Mynah.Jsonnet.Manifests;

/// <summary>Writes <c>{ main, sections }</c> as an INI file. An array becomes one line for each item.</summary>
internal sealed class IniWriter(Meter meter, TextBuilder text)
{
    public void Write(ObjectValue ini)
    {
        if (ini.Has(meter, "main", includeHidden: false))
        {
            WriteSection(ini.Get(meter, "main"));
        }

        var sections = ini.Get(meter, "sections").AsObject("the sections of an INI file");
        foreach (var name in sections.Names(meter))
        {
            text.Append("[").Append(name).Append("]\n");
            WriteSection(sections.Get(meter, name));
        }
    }

    private void WriteSection(Value section)
    {
        var fields = section.AsObject("a section of an INI file");
        foreach (var name in fields.Names(meter))
        {
            var value = fields.Get(meter, name);
            foreach (var item in value is ArrayValue array ? array.Items : [value])
            {
                text.Append(name).Append(" = ").Append(JsonWriter.ToText(meter, item.Force(meter))).Append("\n");
            }
        }
    }
}
