using System.Globalization;

namespace Mynah.Jsonnet.Formatting;

/// <summary>The numeric placeholders of <c>std.format</c>. Unlike C's, they round halves away from zero.</summary>
internal static class NumberFormatter
{
    private const double FirstInexactInteger = 1L << 53;
    private const int DefaultPrecision = 6;

    public static StringValue Format(Meter meter, Placeholder placeholder, double number)
    {
        meter.Allocate(placeholder.Precision ?? 0, 4 * Bytes.Character);
        var precision = (int?)placeholder.Precision;
        var conversion = char.ToLowerInvariant(placeholder.Conversion);
        number = conversion switch
        {
            'x' => Math.Floor(number),
            'd' or 'i' or 'u' or 'o' => Math.Truncate(number),
            _ => number,
        };

        var size = Math.Abs(number);
        var alternate = placeholder.IsAlternate;
        var digits = conversion switch
        {
            'f' => Point(Fixed(meter, size, precision ?? DefaultPrecision), alternate),
            'e' => Exponential(meter, size, precision ?? DefaultPrecision, mantissa => Point(mantissa, alternate)),
            'g' => General(meter, size, Math.Max(1, precision ?? DefaultPrecision), alternate),
            'x' => InBase(meter, size, 16).PadLeft(precision ?? 0, '0'),
            'o' => ((alternate && size > 0 ? "0" : "") + InBase(meter, size, 8)).PadLeft(precision ?? 0, '0'),
            _ => NumberText.Of(meter, size).PadLeft(precision ?? 0, '0'),
        };

        var prefix = (number < 0 ? "-" : placeholder.PositiveSign) + (conversion == 'x' && alternate ? "0x" : "");
        var isUpper = char.IsAsciiLetterUpper(placeholder.Conversion);
        return new TextBuilder(meter)
            .Append(isUpper ? prefix.ToUpperInvariant() : prefix)
            .Repeat("0", placeholder.PadsWithZeros ? placeholder.Width - prefix.Length - digits.Length : 0)
            .Append(isUpper ? digits.ToUpperInvariant() : digits)
            .ToValue();
    }

    private static string Point(string digits, bool always) => always && !digits.Contains('.') ? digits + "." : digits;

    private static string Fixed(Meter meter, double size, int decimals)
    {
        var scaled = Math.Floor((size * Math.Pow(10, decimals)) + 0.5);
        if (scaled is not < FirstInexactInteger)
        {
            return NumberText.Exact(meter, size, 'F', decimals);
        }

        var digits = ((long)scaled).ToString(CultureInfo.InvariantCulture).PadLeft(decimals + 1, '0');
        return decimals == 0 ? digits : digits.Insert(digits.Length - decimals, ".");
    }

    private static int ExponentOf(Meter meter, double size) => NumberText.Scientific(meter, size, 15).Exponent;

    private static string Exponential(Meter meter, double size, int decimals, Func<string, string> finish)
    {
        var exponent = ExponentOf(meter, size);

        // The power of ten for the smallest doubles would underflow, so they are scaled first.
        var mantissa = exponent < -300 ? size * 1e100 / Math.Pow(10, exponent + 100) : size / Math.Pow(10, exponent);
        return $"{finish(Fixed(meter, mantissa, decimals))}e{(exponent < 0 ? '-' : '+')}{Math.Abs(exponent):00}";
    }

    private static string General(Meter meter, double size, int precision, bool alternate)
    {
        var exponent = ExponentOf(meter, size);
        return exponent < -4 || exponent >= precision
            ? Exponential(meter, size, precision - 1, Finish)
            : Finish(Fixed(meter, size, precision - Math.Max(1, exponent + 1)));

        string Finish(string digits) => alternate ? Point(digits, always: true) : NumberText.TrimFraction(digits);
    }

    // Exact for any size, since the base is a power of two.
    private static string InBase(Meter meter, double size, int radix)
    {
        var digits = new Stack<char>();
        do
        {
            meter.Spend(1);
            var rest = Math.Floor(size / radix);
            digits.Push("0123456789abcdef"[(int)(size - (rest * radix))]);
            size = rest;
        }
        while (size > 0);

        return new string([.. digits]);
    }
}
