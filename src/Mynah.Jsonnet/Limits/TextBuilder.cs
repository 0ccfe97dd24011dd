using System.Text;

namespace Mynah.Jsonnet.Limits;

/// <summary>Builds a string, charging for each piece before adding it.</summary>
internal sealed class TextBuilder(Meter meter)
{
    // Each character is held twice: here, and in the finished string.
    private const int BytesPerCharacter = 2 * Bytes.Character;

    private readonly StringBuilder _text = new();

    public TextBuilder Append(ReadOnlySpan<char> piece)
    {
        meter.Spend(1);
        meter.Allocate(piece.Length, BytesPerCharacter);
        _text.Append(piece);
        return this;
    }

    public TextBuilder Repeat(string piece, long count)
    {
        if (count <= 0 || piece.Length == 0)
        {
            return this;
        }

        meter.Allocate(count, (long)piece.Length * BytesPerCharacter);
        if (piece.Length == 1)
        {
            _text.Append(piece[0], (int)count);
            return this;
        }

        meter.Scan(count);
        for (var i = 0; i < count; i++)
        {
            _text.Append(piece);
        }

        return this;
    }

    public StringValue ToValue()
    {
        meter.Allocate(Bytes.Table);
        return new StringValue(ToString());
    }

    public override string ToString() => _text.ToString();
}
