namespace Mynah.Jsonnet.Values;

/// <summary>A sequence of code points, held as well-formed UTF-16.</summary>
/// <remarks>
/// Long strings are joined only when they are read, so that adding to a string in a loop is not quadratic.
/// </remarks>
internal sealed class StringValue : Value
{
    private const int MinLazyJoinLength = 128;

    private readonly int _units;
    private string? _text;
    private StringValue? _left;
    private StringValue? _right;

    // The offset of each code point. Empty if every code point is one UTF-16 unit; null until first use.
    private int[]? _starts;

    /// <summary>Wraps text that has already been charged for.</summary>
    public StringValue(string text)
    {
        _text = text;
        _units = text.Length;
    }

    private StringValue(StringValue left, StringValue right)
    {
        _left = left;
        _right = right;
        _units = left._units + right._units;
    }

    public override string TypeName => "string";

    public bool IsEmpty => _units == 0;

    public static StringValue Copy(Meter meter, ReadOnlySpan<char> text)
    {
        meter.Allocate((2 * Bytes.Header) + ((long)text.Length * Bytes.Character));
        return new StringValue(text.ToString());
    }

    public static StringValue FromCodePoint(Meter meter, double number)
    {
        if (number is < 0 or >= 0x110000)
        {
            throw new JsonnetException($"{number} is not a Unicode code point");
        }

        return Copy(meter, number is >= 0xD800 and < 0xE000 ? "\uFFFD" : char.ConvertFromUtf32((int)number));
    }

    public StringValue Concat(Meter meter, StringValue right)
    {
        if (IsEmpty || right.IsEmpty)
        {
            return IsEmpty ? right : this;
        }

        var units = (long)_units + right._units;
        if (units < MinLazyJoinLength)
        {
            meter.Allocate((2 * Bytes.Header) + (units * Bytes.Character));
            return new StringValue(_text + right._text);
        }

        meter.RequireRoom(units, Bytes.Character);
        meter.Allocate(Bytes.Thunk);
        return new StringValue(this, right);
    }

    public string Text(Meter meter) => _text ?? Join(meter);

    public int Length(Meter meter) => Starts(meter) is { Length: > 0 } starts ? starts.Length - 1 : _units;

    /// <summary>The code points from <paramref name="start"/> up to <paramref name="end"/>, both in range.</summary>
    public ReadOnlySpan<char> Span(Meter meter, int start, int end) =>
        Starts(meter) is { Length: > 0 } starts
            ? Text(meter).AsSpan(starts[start]..starts[end])
            : Text(meter).AsSpan(start..end);

    public StringValue At(Meter meter, int index) => Copy(meter, Span(meter, index, index + 1));

    public Thunk[] Characters(Meter meter)
    {
        var characters = ArrayValue.Reserve(meter, Length(meter));
        for (var i = 0; i < characters.Length; i++)
        {
            characters[i] = At(meter, i);
        }

        return characters;
    }

    private int[] Starts(Meter meter) => _starts ??= FindStarts(meter, Text(meter));

    private static int[] FindStarts(Meter meter, string text)
    {
        meter.Scan(text.Length);
        if (!text.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF'))
        {
            return [];
        }

        meter.Allocate(text.Length, 2 * sizeof(int));
        var starts = new List<int>(text.Length + 1);
        for (var i = 0; i < text.Length; i += char.IsSurrogatePair(text, i) ? 2 : 1)
        {
            starts.Add(i);
        }

        starts.Add(text.Length);
        return [.. starts];
    }

    private string Join(Meter meter)
    {
        meter.Allocate(_units, Bytes.Character);
        _text = string.Create(_units, (meter, root: this), static (text, state) => state.root.Fill(state.meter, text));
        _left = _right = null;
        return _text;
    }

    // Fills from the end, because strings mostly grow on the right, which keeps the pending stack small.
    private void Fill(Meter meter, Span<char> text)
    {
        var end = text.Length;
        var pending = new Stack<StringValue>([this]);
        while (pending.TryPop(out var part))
        {
            meter.Spend(1);
            if (part._text is null)
            {
                pending.Push(part._left!);
                pending.Push(part._right!);
            }
            else
            {
                end -= part._units;
                part._text.CopyTo(text[end..]);
            }
        }
    }
}
