using System.Globalization;
using System.Numerics;
using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Quantities;

/// <summary>Sizes as Kubernetes quantities: <c>1048576</c>, <c>500M</c>, <c>1.5Gi</c>, <c>12e6</c>.</summary>
public static class ByteSize
{
    private const int MaxLength = 100;

    /// <summary>Rounds a fraction of a byte up.</summary>
    public static Parsed<long> Parse(string text)
    {
        if (text.Length > MaxLength)
        {
            return new Problem($"the size is longer than the limit of {MaxLength} characters");
        }

        var unsigned = text is ['+', .. var rest] ? rest : text;
        var number = string.Concat(unsigned.TakeWhile(IsInNumber));
        var parts = number.Split('.');
        if (parts.Length > 2 || number is "" or "." || Scale(unsigned[number.Length..]) is not var (tens, twos))
        {
            return new Problem($"\"{text}\" is not a size; write it like 1048576, 500M or 1.5Gi");
        }

        tens -= parts.Length == 2 ? parts[1].Length : 0;
        var digits = BigInteger.Parse(string.Concat(parts), CultureInfo.InvariantCulture);
        var divisor = BigInteger.Pow(10, Math.Max(-tens, 0));
        var bytes = (((digits << twos) * BigInteger.Pow(10, Math.Max(tens, 0))) + divisor - 1) / divisor;
        return bytes <= long.MaxValue ? (long)bytes : new Problem($"\"{text}\" is over the limit of 8Ei");
    }

    internal static bool IsInNumber(char character) => char.IsAsciiDigit(character) || character == '.';

    /// <summary>The powers of ten and of two that a suffix multiplies by.</summary>
    internal static (int Tens, int Twos)? Scale(string suffix) => suffix switch
    {
        "" => (0, 0),
        [var letter] when "num".IndexOf(letter) is >= 0 and var index => ((index - 3) * 3, 0),
        [var letter] when "kMGTPE".IndexOf(letter) is >= 0 and var index => ((index + 1) * 3, 0),
        [var letter, 'i'] when "KMGTPE".IndexOf(letter) is >= 0 and var index => (0, (index + 1) * 10),
        ['e' or 'E', .. var power] when sbyte.TryParse(power, NumberStyles.AllowLeadingSign, null, out var tens) =>
            (tens, 0),
        _ => null,
    };
}
