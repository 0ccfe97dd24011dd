namespace Mynah.Jsonnet.Formatting;

/// <summary>One <c>%(key)flags width.precision conversion</c> of a format string.</summary>
internal sealed record Placeholder(string? Key, string Flags, long Width, long? Precision, char Conversion)
{
    public bool IsAlternate => Flags.Contains('#');

    public bool IsLeftAligned => Flags.Contains('-');

    public bool PadsWithZeros => Flags.Contains('0') && !IsLeftAligned;

    public string PositiveSign => Flags.Contains('+') ? "+" : Flags.Contains(' ') ? " " : "";

    /// <summary>Reads from just after the percent sign to just after the conversion.</summary>
    public static Placeholder Read(ref ReadOnlySpan<char> rest, Func<long> takeStar)
    {
        string? key = null;
        if (rest.StartsWith('('))
        {
            var close = rest.IndexOf(')');
            key = close > 0 ? rest[1..close].ToString() : throw Unfinished();
            rest = rest[(close + 1)..];
        }

        var flags = rest[..^rest.TrimStart("#0- +").Length].ToString();
        rest = rest[flags.Length..];
        var width = ReadCount(ref rest, takeStar);
        long? precision = Skip(ref rest, ".") ? Math.Max(0, ReadCount(ref rest, takeStar)) : null;
        Skip(ref rest, "hlL");
        var conversion = rest.IsEmpty ? throw Unfinished() : rest[0];
        rest = rest[1..];
        return new Placeholder(key, flags, width, precision, conversion);
    }

    private static long ReadCount(ref ReadOnlySpan<char> rest, Func<long> takeStar)
    {
        if (Skip(ref rest, "*"))
        {
            return takeStar();
        }

        long count = 0;
        for (; !rest.IsEmpty && char.IsAsciiDigit(rest[0]); rest = rest[1..])
        {
            count = Math.Min(int.MaxValue, (count * 10) + rest[0] - '0');
        }

        return count;
    }

    private static bool Skip(ref ReadOnlySpan<char> rest, string anyOf)
    {
        var found = !rest.IsEmpty && anyOf.Contains(rest[0]);
        rest = found ? rest[1..] : rest;
        return found;
    }

    private static JsonnetException Unfinished() => new("the format string ends inside a placeholder; write %% for %");
}
