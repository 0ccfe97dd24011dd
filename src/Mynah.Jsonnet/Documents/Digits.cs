namespace Mynah.Jsonnet.Documents;

internal static class Digits
{
    /// <summary>Returns the value of one or more digits in a base up to 16, or null for any other text.</summary>
    public static double? Read(ReadOnlySpan<char> text, int radix)
    {
        double number = 0;
        foreach (var character in text)
        {
            var digit = character switch
            {
                >= '0' and <= '9' => character - '0',
                >= 'a' and <= 'f' => character - 'a' + 10,
                >= 'A' and <= 'F' => character - 'A' + 10,
                _ => radix,
            };
            if (digit >= radix)
            {
                return null;
            }

            number = (number * radix) + digit;
        }

        return text.IsEmpty ? null : number;
    }
}
