using System.Globalization;

namespace Mynah.Pipelines.Yaml;

/// <summary>Gives unquoted scalars their types as Go's YAML library does, except that dates stay text.</summary>
public static class ScalarTypes
{
    private const NumberStyles RealStyle =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    public static ScalarKind KindOf(string text) => text switch
    {
        "" or "~" or "null" or "Null" or "NULL" => ScalarKind.Null,
        "true" or "True" or "TRUE" or "false" or "False" or "FALSE" => ScalarKind.Boolean,
        [not ((>= '0' and <= '9') or '+' or '-' or '.'), ..] => ScalarKind.Text,
        _ when WholeNumber(text) is not null => ScalarKind.WholeNumber,
        _ when RealNumber(text) is not null => ScalarKind.RealNumber,
        _ => ScalarKind.Text,
    };

    /// <summary>Parses a boolean, including YAML 1.1's words such as yes and off.</summary>
    public static bool? Truth(string text) => text switch
    {
        "true" or "True" or "TRUE" or "yes" or "Yes" or "YES" or "on" or "On" or "ON" or "y" or "Y" => true,
        "false" or "False" or "FALSE" or "no" or "No" or "NO" or "off" or "Off" or "OFF" or "n" or "N" => false,
        _ => null,
    };

    /// <summary>Parses a decimal, hexadecimal, octal or binary integer that fits in 64 bits.</summary>
    public static Int128? WholeNumber(string text)
    {
        var digits = text.Replace("_", "", StringComparison.Ordinal).AsSpan();
        var isNegative = digits is ['-', ..];
        digits = digits is ['-' or '+', ..] ? digits[1..] : digits;
        var (radix, prefix) = digits switch
        {
            ['0', 'x' or 'X', ..] => (16u, 2),
            ['0', 'o' or 'O', ..] => (8u, 2),
            ['0', 'b' or 'B', ..] => (2u, 2),
            ['0', _, ..] => (8u, 1),
            _ => (10u, 0),
        };

        var value = 0UL;
        foreach (var character in digits[prefix..])
        {
            var digit = (uint)"0123456789abcdef".IndexOf(char.ToLowerInvariant(character));
            if (digit >= radix || value > (ulong.MaxValue - digit) / radix)
            {
                return null;
            }

            value = (value * radix) + digit;
        }

        if (digits.Length == prefix || (isNegative && value > 1UL << 63))
        {
            return null;
        }

        return isNegative ? -(Int128)value : value;
    }

    public static double? RealNumber(string text) => text switch
    {
        ".inf" or ".Inf" or ".INF" or "+.inf" or "+.Inf" or "+.INF" => double.PositiveInfinity,
        "-.inf" or "-.Inf" or "-.INF" => double.NegativeInfinity,
        ".nan" or ".NaN" or ".NAN" => double.NaN,
        _ => double.TryParse(
            text.Replace("_", "", StringComparison.Ordinal),
            RealStyle,
            CultureInfo.InvariantCulture,
            out var value) && double.IsFinite(value) ? value : null,
    };

    internal static string Print(string text, ScalarKind kind) => kind switch
    {
        ScalarKind.Null => "",
        ScalarKind.Boolean => Truth(text) is true ? "true" : "false",
        ScalarKind.WholeNumber when WholeNumber(text) is { } whole => whole.ToString(CultureInfo.InvariantCulture),
        ScalarKind.RealNumber when RealNumber(text) is { } real => Print(real, -4, 6),
        _ => text,
    };

    /// <summary>Prints the shortest digits that round-trip, with an exponent outside the given powers of ten.</summary>
    internal static string Print(double value, int lowestPlain, int firstExponent)
    {
        if (!double.IsFinite(value))
        {
            return double.IsNaN(value) ? "NaN" : value > 0 ? "+Inf" : "-Inf";
        }

        var sign = double.IsNegative(value) ? "-" : "";
        if (value == 0)
        {
            return sign + "0";
        }

        var parts = Math.Abs(value).ToString("R", CultureInfo.InvariantCulture).Split('E');
        var point = parts[0].IndexOf('.') is >= 0 and var index ? index : parts[0].Length;
        var written = parts[0].Replace(".", "", StringComparison.Ordinal);
        var digits = written.Trim('0');
        var exponent = point - 1 - (written.Length - written.TrimStart('0').Length)
            + (parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0);

        if (exponent < lowestPlain || exponent >= firstExponent)
        {
            var mantissa = digits.Length > 1 ? digits.Insert(1, ".") : digits;
            return $"{sign}{mantissa}e{exponent.ToString("+00;-00", CultureInfo.InvariantCulture)}";
        }

        if (exponent < 0)
        {
            return $"{sign}0.{new string('0', -exponent - 1)}{digits}";
        }

        var whole = exponent + 1;
        return sign + (digits.Length > whole ? digits.Insert(whole, ".") : digits.PadRight(whole, '0'));
    }
}
