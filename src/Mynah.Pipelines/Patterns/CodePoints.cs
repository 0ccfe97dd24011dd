namespace Mynah.Pipelines.Patterns;

/// <summary>Reads text by code point, as Go does. An unpaired surrogate counts as one code point.</summary>
internal static class CodePoints
{
    public const int Last = 0x10FFFF;

    public static int Take(string text, ref int at)
    {
        var first = text[at++];
        return char.IsHighSurrogate(first) && at < text.Length && char.IsLowSurrogate(text[at])
            ? char.ConvertToUtf32(first, text[at++])
            : first;
    }

    public static string ToText(int codePoint) =>
        codePoint <= char.MaxValue ? ((char)codePoint).ToString() : char.ConvertFromUtf32(codePoint);
}
