using System.Globalization;
using System.Text;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Woodpecker.Steps;

/// <summary>Formats JSON scalars exactly as Go does, because existing plugins expect that format.</summary>
internal static class JsonText
{
    public static string Quote(string text)
    {
        var json = new StringBuilder("\"", text.Length + 2);
        foreach (var character in text)
        {
            _ = character switch
            {
                '"' or '\\' => json.Append('\\').Append(character),
                '\n' => json.Append("\\n"),
                '\r' => json.Append("\\r"),
                '\t' => json.Append("\\t"),
                '\b' => json.Append("\\b"),
                '\f' => json.Append("\\f"),
                < ' ' or '<' or '>' or '&' or '\u2028' or '\u2029' =>
                    json.Append("\\u").Append(((int)character).ToString("x4", CultureInfo.InvariantCulture)),
                _ => json.Append(character),
            };
        }

        return json.Append('"').ToString();
    }

    public static string Of(double real) =>
        ScalarTypes.Print(real, -6, 21).Replace("e-0", "e-", StringComparison.Ordinal);

    public static string Of(YamlScalar scalar) => scalar.Kind switch
    {
        ScalarKind.Null => "null",
        ScalarKind.Boolean or ScalarKind.WholeNumber => scalar.Printed,
        ScalarKind.RealNumber when ScalarTypes.RealNumber(scalar.Text) is { } real && double.IsFinite(real) =>
            Of(real),
        _ => Quote(scalar.Printed),
    };
}
