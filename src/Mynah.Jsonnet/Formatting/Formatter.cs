using Mynah.Jsonnet.Manifests;

namespace Mynah.Jsonnet.Formatting;

/// <summary><c>std.format</c> and the <c>%</c> operator on strings.</summary>
internal sealed class Formatter
{
    private const int StepsPerPlaceholder = 6;

    private readonly Meter _meter;
    private readonly ObjectValue? _named;
    private readonly Thunk[] _positional;
    private int _used;

    private Formatter(Meter meter, Value values)
    {
        _meter = meter;
        _named = values as ObjectValue;
        _positional = values switch
        {
            ArrayValue array => array.Items,
            ObjectValue => [],
            _ => [values],
        };
    }

    public static StringValue Format(Meter meter, string template, Value values) =>
        new Formatter(meter, values).Fill(template);

    private StringValue Fill(ReadOnlySpan<char> rest)
    {
        _meter.Scan(2L * rest.Length);
        var text = new TextBuilder(_meter);
        Func<long> takeStar = () => TakeNext().AsInteger("the value for a * in a format string");
        while (rest.IndexOf('%') is var plain and >= 0)
        {
            _meter.Spend(StepsPerPlaceholder);
            text.Append(rest[..plain]);
            rest = rest[(plain + 1)..];
            var placeholder = Placeholder.Read(ref rest, takeStar);
            var piece = Render(placeholder);
            var padding = placeholder.Width > 0 ? placeholder.Width - piece.Length(_meter) : 0;
            text.Repeat(" ", placeholder.IsLeftAligned ? 0 : padding);
            text.Append(piece.Text(_meter));
            text.Repeat(" ", placeholder.IsLeftAligned ? padding : 0);
        }

        return _used == _positional.Length
            ? text.Append(rest).ToValue()
            : throw new JsonnetException($"the format string takes {_used} values and was given {_positional.Length}");
    }

    private StringValue Render(Placeholder placeholder) => placeholder.Conversion switch
    {
        '%' => new StringValue("%"),
        's' => JsonWriter.Stringify(_meter, Take(placeholder)),
        'c' => Take(placeholder) switch
        {
            NumberValue code => StringValue.FromCodePoint(_meter, code.Number),
            StringValue character when character.Length(_meter) == 1 => character,
            _ => throw new JsonnetException("the value for %c must be a number or a string of one character"),
        },
        'd' or 'i' or 'u' or 'o' or 'x' or 'X' or 'e' or 'E' or 'f' or 'F' or 'g' or 'G' =>
            NumberFormatter.Format(
                _meter, placeholder, Take(placeholder).AsNumber($"the value for %{placeholder.Conversion}")),
        > ' ' and <= '~' =>
            throw new JsonnetException($"unknown placeholder %{placeholder.Conversion}; write %% for %"),
        _ => throw new JsonnetException("a % in the format string starts no placeholder; write %% for %"),
    };

    private Value Take(Placeholder placeholder) =>
        _named is not null && placeholder.Key is { } key ? _named.Get(_meter, key) : TakeNext();

    private Value TakeNext()
    {
        if (_named is not null)
        {
            throw new JsonnetException("to format an object, each placeholder must name a field, as in %(name)s");
        }

        return _used < _positional.Length
            ? _positional[_used++].Force(_meter)
            : throw new JsonnetException($"the format string takes more values than the {_used} it was given");
    }
}
