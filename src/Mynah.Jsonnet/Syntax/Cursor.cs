namespace Mynah.Jsonnet.Syntax;

/// <summary>A position in source text.</summary>
internal sealed class Cursor(SourceText source)
{
    public string Text { get; } = source.Text;

    public int Offset { get; set; }

    public bool AtEnd => Offset >= Text.Length;

    /// <summary>The character here, or NUL at the end.</summary>
    public char Current => AtEnd ? '\0' : Text[Offset];

    public ReadOnlySpan<char> Rest => Text.AsSpan(Offset);

    public bool Skip(string expected)
    {
        var found = Rest.StartsWith(expected);
        Offset += found ? expected.Length : 0;
        return found;
    }

    public void SkipAny(string characters)
    {
        var count = Rest.IndexOfAnyExcept(characters);
        Offset = count < 0 ? Text.Length : Offset + count;
    }

    /// <summary>Moves past the next <paramref name="marker"/>, or to the end if there is none.</summary>
    public bool SkipPast(string marker)
    {
        var count = Rest.IndexOf(marker);
        Offset = count < 0 ? Text.Length : Offset + count + marker.Length;
        return count >= 0;
    }

    public JsonnetException Error(string message, int offset) => new(message, new Site(source, offset));
}
