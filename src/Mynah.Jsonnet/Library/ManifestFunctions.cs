using Mynah.Jsonnet.Manifests;

namespace Mynah.Jsonnet.Library;

/// <summary>The functions that write a value in another notation.</summary>
internal static class ManifestFunctions
{
    public static Builtin[] All =>
    [
        new("manifestJson", "value", call => Json(call, new JsonStyle("    ", "\n"))),
        new("manifestJsonMinified", "value", call => Json(call, new JsonStyle("", "", ":"))),
        new("manifestJsonEx", "value indent newline? key_val_sep?", call => Json(
            call, new JsonStyle(call.Text(1), call.Has(2) ? call.Text(2) : "\n", call.Has(3) ? call.Text(3) : ": "))),
        new("manifestPython", "v", call => Json(call, JsonStyle.Python)),
        Writing("manifestPythonVars", "conf", PythonVariables),
        Writing("manifestYamlDoc", "value indent_array_in_object? quote_keys?",
            (call, text) => Yaml(call, text, quoteKeys: 2).Write(call[0])),
        Writing("manifestYamlStream", "value indent_array_in_object? c_document_end? quote_keys?", YamlStream),
        Writing("manifestToml", "value",
            (call, text) => new TomlWriter(call.Meter, text, "  ").WriteTable(call.Object(0))),
        Writing("manifestTomlEx", "value indent",
            (call, text) => new TomlWriter(call.Meter, text, call.Text(1)).WriteTable(call.Object(0))),
        Writing("manifestIni", "ini", (call, text) => new IniWriter(call.Meter, text).Write(call.Object(0))),
        Writing("manifestXmlJsonml", "value",
            (call, text) => new XmlWriter(call.Meter, text).WriteElement(call.Items(0))),
    ];

    private static Builtin Writing(string name, string parameters, Action<Arguments, TextBuilder> write) =>
        new(name, parameters, call =>
        {
            var text = new TextBuilder(call.Meter);
            write(call, text);
            return text.ToValue();
        });

    private static StringValue Json(Arguments call, JsonStyle style) => JsonWriter.Write(call.Meter, call[0], style);

    private static YamlWriter Yaml(Arguments call, TextBuilder text, int quoteKeys) =>
        new(call.Meter, text, call.Boolean(1, fallback: false), call.Boolean(quoteKeys, fallback: true));

    private static void YamlStream(Arguments call, TextBuilder text)
    {
        var writer = Yaml(call, text, quoteKeys: 3);
        var documents = call.Items(0);
        text.Append("---\n");
        for (var i = 0; i < documents.Length; i++)
        {
            text.Append(i > 0 ? "\n---\n" : "");
            writer.Write(documents[i].Force(call.Meter));
        }

        text.Append(call.Boolean(2, fallback: true) ? "\n...\n" : "\n");
    }

    private static void PythonVariables(Arguments call, TextBuilder text)
    {
        var writer = new JsonWriter(call.Meter, text, JsonStyle.Python);
        var variables = call.Object(0);
        foreach (var name in variables.Names(call.Meter))
        {
            text.Append(name).Append(" = ");
            writer.Write(variables.Get(call.Meter, name));
            text.Append("\n");
        }
    }
}
