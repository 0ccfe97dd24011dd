using System.Text;

namespace Mynah.Pipelines.Woodpecker.Substitution;

/// <summary>The one-line, double-quoted form in which a value of several lines is substituted.</summary>
internal static class QuotedForm
{
    private const string Special = "\\\"\n\r\t";
    private const string Letters = "\\\"nrt";

    public static string Of(string text)
    {
        var quoted = new StringBuilder("\"", text.Length + 16);
        foreach (var character in text)
        {
            _ = Special.IndexOf(character) is >= 0 and var index
                ? quoted.Append('\\').Append(Letters[index])
                : quoted.Append(character);
        }

        return quoted.Append('"').ToString();
    }

    /// <summary>Unquotes a value. Returns null if an operator has left text that is not a valid quoted form.</summary>
    public static string? Unquote(string quoted)
    {
        if (quoted is not ['"', .., '"'])
        {
            return null;
        }

        var text = new StringBuilder(quoted.Length);
        for (var i = 1; i < quoted.Length - 1; i++)
        {
            if (quoted[i] is not ('\\' or '"'))
            {
                text.Append(quoted[i]);
            }
            else if (quoted[i] == '\\' && ++i < quoted.Length - 1 && Letters.IndexOf(quoted[i]) is >= 0 and var index)
            {
                text.Append(Special[index]);
            }
            else
            {
                return null;
            }
        }

        return text.ToString();
    }
}
