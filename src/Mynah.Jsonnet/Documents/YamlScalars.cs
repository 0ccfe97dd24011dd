using System.Globalization;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Mynah.Jsonnet.Documents;

/// <summary>Gives scalars their types, by the core schema of YAML 1.2.</summary>
internal static class YamlScalars
{
    public static Value Resolve(Scalar scalar)
    {
        var isText = scalar.Tag.IsEmpty
            ? scalar.Style != ScalarStyle.Plain
            : scalar.Tag.Value is "!" or "tag:yaml.org,2002:str";
        return scalar.Value switch
        {
            _ when isText => new StringValue(scalar.Value),
            "" or "~" or "null" or "Null" or "NULL" => NullValue.Instance,
            "true" or "True" or "TRUE" => BooleanValue.Of(true),
            "false" or "False" or "FALSE" => BooleanValue.Of(false),
            _ => ReadNumber(scalar.Value) is { } number ? new NumberValue(number) : new StringValue(scalar.Value),
        };
    }

    private static double? ReadNumber(string text) => text switch
    {
        ['0', 'x', .. var digits] => Digits.Read(digits, 16),
        ['0', 'o', .. var digits] => Digits.Read(digits, 8),

        // Infinities are left as strings, since JSON has none.
        _ => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && double.IsFinite(number) ? number : null,
    };
}
