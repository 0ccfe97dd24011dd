using Mynah.Jsonnet.Documents;

namespace Mynah.Jsonnet.Library;

internal static class ParseFunctions
{
    public static Builtin[] All =>
    [
        new("parseInt", "str", ParseInteger),
        new("parseOctal", "str", call => new NumberValue(Read(call, call.Text(0), 8, "an octal"))),
        new("parseHex", "str", call => new NumberValue(Read(call, call.Text(0), 16, "a hexadecimal"))),
        new("parseJson", "str", call => JsonReader.Read(call.Meter, call.Text(0))),
        new("parseYaml", "str", call => YamlReader.Read(call.Meter, call.Text(0))),
    ];

    private static NumberValue ParseInteger(Arguments call)
    {
        var text = call.Text(0);
        var isNegative = text.StartsWith('-');
        var size = Read(call, text.AsSpan(isNegative ? 1 : 0), 10, "a whole");
        return new NumberValue(isNegative ? -size : size);
    }

    private static double Read(Arguments call, ReadOnlySpan<char> digits, int radix, string kind) =>
        Digits.Read(digits, radix) ?? throw call.Invalid(0, $"is not {kind} number: \"{call.Text(0)}\"");
}
