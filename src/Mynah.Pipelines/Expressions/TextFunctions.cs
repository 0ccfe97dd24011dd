using System.Text;

namespace Mynah.Pipelines.Expressions;

internal static class TextFunctions
{
    private const Kinds Text = Kinds.String;
    private const StringComparison Ordinal = StringComparison.Ordinal;

    public static Function? Find(string name) => name switch
    {
        "lower" => new(Text, [Text], call => call.Text(0).ToLowerInvariant()),
        "upper" => new(Text, [Text], call => call.Text(0).ToUpperInvariant()),
        "trim" => new(Text, [Text, Text], Trim) { Optional = 1 },
        "trimPrefix" => new(Text, [Text, Text], call => call.Text(0)[(HasPrefix(call) ? Affix(call).Length : 0)..])
        {
            Optional = 1,
        },
        "trimSuffix" => new(Text, [Text, Text], call => call.Text(0)[..^(HasSuffix(call) ? Affix(call).Length : 0)])
        {
            Optional = 1,
        },
        "hasPrefix" => new(Kinds.Bool, [Text, Text], call => HasPrefix(call)),
        "hasSuffix" => new(Kinds.Bool, [Text, Text], call => HasSuffix(call)),
        "indexOf" => new(Kinds.Int, [Text, Text], call => Find(call, last: false)),
        "lastIndexOf" => new(Kinds.Int, [Text, Text], call => Find(call, last: true)),
        "split" => new(Kinds.Array, [Text, Text, Kinds.Int], call => Split(call, keep: false)) { Optional = 1 },
        "splitAfter" => new(Kinds.Array, [Text, Text, Kinds.Int], call => Split(call, keep: true)) { Optional = 1 },
        "replace" => new(Text, [Text, Text, Text, Kinds.Int], Replace) { Optional = 1 },
        "repeat" => new(Text, [Text, Kinds.Int], Repeat),
        "join" => new(Text, [Kinds.Array, Text], Join) { Optional = 1 },
        "toBase64" => new(Text, [Text], call => Convert.ToBase64String(Encoding.UTF8.GetBytes(call.Text(0)))),
        "fromBase64" => new(Text, [Text], FromBase64),
        _ => null,
    };

    private static string Affix(Arguments call) => call.Count > 1 ? call.Text(1) : " ";

    private static bool HasPrefix(Arguments call) => call.Text(0).StartsWith(Affix(call), Ordinal);

    private static bool HasSuffix(Arguments call) => call.Text(0).EndsWith(Affix(call), Ordinal);

    private static string Trim(Arguments call)
    {
        if (call.Count == 1)
        {
            return call.Text(0).Trim();
        }

        call.Scope.Search(call.Text(0), call.Text(1));
        return call.Text(1) == "" ? call.Text(0) : call.Text(0).Trim(call.Text(1).ToCharArray());
    }

    /// <summary>Returns a byte offset, as Go does.</summary>
    private static long Find(Arguments call, bool last)
    {
        var (text, sought) = (call.Text(0), call.Text(1));
        call.Scope.Search(text, sought);
        var index = last ? text.LastIndexOf(sought, Ordinal) : text.IndexOf(sought, Ordinal);
        return index < 0 ? -1 : Encoding.UTF8.GetByteCount(text.AsSpan(0, index));
    }

    private static List<object?> Split(Arguments call, bool keep)
    {
        var max = call.Count > 2 && call.Integer(2) >= 0 ? call.Integer(2) : long.MaxValue;
        var isEmpty = max == 0 || (call.Text(0) == "" && call.Text(1) == "");
        return isEmpty ? [] : call.Collect(Pieces(call, max - 1, keep));
    }

    private static string Replace(Arguments call)
    {
        var max = call.Count > 3 && call.Integer(3) >= 0 ? call.Integer(3) : long.MaxValue;
        if (call.Text(1) != "" || max == 0)
        {
            return Join(call.Collect(Pieces(call, max, keep: false)), call.Text(2), call);
        }

        // An empty search string matches before every character, and at the end.
        var pieces = call.Collect(Pieces(call, max - 1, keep: false).Prepend(""));
        return Join(pieces.Count <= max && call.Text(0) != "" ? [.. pieces, ""] : pieces, call.Text(2), call);
    }

    /// <summary>Splits the first argument at the second. An empty separator splits between characters.</summary>
    private static IEnumerable<string> Pieces(Arguments call, long cuts, bool keep)
    {
        var (text, separator) = (call.Text(0), call.Text(1));
        call.Scope.Search(text, separator);
        call.Scope.ReserveText(text.Length);
        var start = 0;
        for (; cuts > 0 && start < text.Length; cuts--)
        {
            var cut = separator == ""
                ? start + (char.IsSurrogatePair(text, start) ? 2 : 1)
                : text.IndexOf(separator, start, Ordinal);
            if (cut < 0 || cut == text.Length)
            {
                break;
            }

            yield return text[start..(keep ? cut + separator.Length : cut)];
            start = cut + separator.Length;
        }

        yield return text[start..];
    }

    private static string Repeat(Arguments call)
    {
        if (call.Integer(1) < 0)
        {
            throw call.Refuse("the count is negative");
        }

        var count = (int)Math.Min(call.Integer(1), int.MaxValue);
        call.Scope.ReserveText((long)call.Text(0).Length * count);
        return new StringBuilder().Insert(0, call.Text(0), count).ToString();
    }

    private static string Join(Arguments call) => Join(call.Items(0), call.Count > 1 ? call.Text(1) : "", call);

    private static string Join(List<object?> items, string separator, Arguments call)
    {
        call.Scope.Spend(items.Count);
        var texts = items.ConvertAll(item => item as string ?? throw call.Refuse("an item is not a string"));
        call.Scope.ReserveText(texts.Sum(text => (long)text.Length + separator.Length));
        return string.Join(separator, texts);
    }

    private static string FromBase64(Arguments call)
    {
        var bytes = new byte[call.Text(0).Length];
        call.Scope.ReserveText(bytes.Length);
        return Convert.TryFromBase64String(call.Text(0), bytes, out var length)
            ? Encoding.UTF8.GetString(bytes, 0, length)
            : throw call.Refuse("the text is not base64");
    }
}
