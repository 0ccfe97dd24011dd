using System.Globalization;

namespace Mynah.Jsonnet.Formatting;

/// <summary>Writes numbers as Jsonnet does: whole ones in full, and others like C's <c>%.17g</c>.</summary>
internal static class NumberText
{
    private const int SignificantDigits = 17;

    public static string Of(Meter meter, double number)
    {
        if (double.IsInteger(number))
        {
            return Math.Abs(number) < 1e15 && number != 0
                ? ((long)number).ToString(CultureInfo.InvariantCulture)
                : Exact(meter, number, 'F', 0);
        }

        // A double with a fraction is below 1e17, so only a small one needs an exponent.
        var (mantissa, exponent) = Scientific(meter, number, SignificantDigits - 1);
        return exponent < -4
            ? $"{TrimFraction(mantissa)}e-{-exponent:00}"
            : TrimFraction(Exact(meter, number, 'F', SignificantDigits - 1 - exponent));
    }

    public static (string Mantissa, int Exponent) Scientific(Meter meter, double number, int decimals)
    {
        var text = Exact(meter, number, 'E', decimals);
        var mark = text.LastIndexOf('E');
        return (text[..mark], int.Parse(text.AsSpan(mark + 1), CultureInfo.InvariantCulture));
    }

    public static string Exact(Meter meter, double number, char style, int decimals)
    {
        // Exact digits come from arithmetic on integers as wide as the binary exponent, once for each digit.
        long bits = number == 0 ? 0 : Math.Abs(Math.ILogB(number));
        meter.Spend(12 + ((decimals + (bits / 3)) * (64 + bits) / 256));
        return number.ToString($"{style}{decimals}", CultureInfo.InvariantCulture);
    }

    public static string TrimFraction(string digits) =>
        digits.Contains('.') ? digits.TrimEnd('0').TrimEnd('.') : digits;
}
