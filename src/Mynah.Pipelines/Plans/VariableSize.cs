using System.Text;
using System.Text.Unicode;

namespace Mynah.Pipelines.Plans;

/// <summary>Keeps built-in variables within what Linux accepts: 128 KiB for a name and its value, and no NUL.</summary>
internal static class VariableSize
{
    /// <summary>Leaves room for the longest built-in name.</summary>
    private const int MaxBytes = 127 * 1024;

    public static bool Fits(string text) => Encoding.UTF8.GetByteCount(text) <= MaxBytes;

    /// <summary>Removes NUL characters, and cuts the text after the last whole character that fits.</summary>
    public static string Truncate(string text)
    {
        text = text.Replace("\0", "", StringComparison.Ordinal);
        if (Fits(text))
        {
            return text;
        }

        Utf8.FromUtf16(text, new byte[MaxBytes], out var characters, out _);
        return text[..characters];
    }
}
