using System.Globalization;

namespace Mynah.Pipelines.Quantities;

/// <summary>An amount of any resource in Kubernetes's notation, such as <c>250m</c> of a processor.</summary>
public static class Quantity
{
    /// <summary>Returns an approximate amount for comparisons, or null if the text is not a quantity.</summary>
    public static double? Measure(string text)
    {
        var number = string.Concat(text.TrimStart('+').TakeWhile(ByteSize.IsInNumber));
        return ByteSize.Parse(text).Problem is null
            && ByteSize.Scale(text.TrimStart('+')[number.Length..]) is var (tens, twos)
                ? double.Parse(number, CultureInfo.InvariantCulture) * Math.Pow(10, tens) * Math.Pow(2, twos)
                : null;
    }
}
