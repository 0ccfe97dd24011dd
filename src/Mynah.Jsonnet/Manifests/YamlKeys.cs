using System.Buffers;

namespace Mynah.Jsonnet.Manifests;

/// <summary>Decides which keys a YAML 1.1 reader would still take for strings without their quotes.</summary>
internal static class YamlKeys
{
    private static readonly SearchValues<char> SafeCharacters =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./");

    private static readonly HashSet<string> Reserved = new(StringComparer.OrdinalIgnoreCase)
    {
        "", "-", "---", "true", "false", "yes", "no", "y", "n", "on", "off", "null", ".nan", ".inf", "-.inf",
    };

    public static bool CanBeBare(string key) =>
        !key.AsSpan().ContainsAnyExcept(SafeCharacters) && !Reserved.Contains(key) && !LooksLikeNumberOrDate(key);

    private static bool LooksLikeNumberOrDate(ReadOnlySpan<char> key)
    {
        var dashes = key.Count('-');
        var unsigned = key.StartsWith('-') ? key[1..] : key;
        var isDate = dashes == 2 && IsMadeOf(key, "0123456789-");
        var isInteger = dashes < 2 && IsMadeOf(key, "0123456789_-");
        var isBinary = key.Length > 2 && unsigned.StartsWith("0b") && IsMadeOf(key, "0123456789_-bB");
        var isHexadecimal = key.Length > 2 && dashes < 2 && unsigned.StartsWith("0x")
            && IsMadeOf(key, "0123456789_-abcdefABCDEFxX");
        var isFraction = dashes < 3 && key.Count('.') == 1 && key.Count('e') + key.Count('E') < 2
            && IsMadeOf(key, "0123456789_-.eE");
        return isDate || isInteger || isBinary || isHexadecimal || isFraction;
    }

    private static bool IsMadeOf(ReadOnlySpan<char> key, string characters) => !key.ContainsAnyExcept(characters);
}
