using Mynah.Jsonnet.Manifests;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Mynah.Jsonnet.Documents;

/// <summary><c>std.parseYaml</c>. An alias shares its anchor's value, so it costs nothing until it is walked.</summary>
internal sealed class YamlReader
{
    private const int StepsPerCharacter = 3;
    private const int StepsPerEvent = 16;

    private readonly Meter _meter;
    private readonly Parser _parser;
    private readonly Dictionary<string, Value> _anchors = [];
    private int _nesting;

    private YamlReader(Meter meter, string yaml)
    {
        _meter = meter;
        _parser = new Parser(new StringReader(yaml));
    }

    public static Value Read(Meter meter, string yaml)
    {
        meter.Spend((long)yaml.Length * StepsPerCharacter);
        meter.Allocate(yaml.Length, 2 * Bytes.Character);
        return new YamlReader(meter, yaml).ReadStream();
    }

    private static JsonnetException Invalid(Mark place, string why) =>
        new($"the text is not valid YAML, at its line {place.Line}, column {place.Column}: {why}");

    private Value ReadStream()
    {
        var documents = new ArrayBuilder(_meter);
        var isStream = false;
        for (var next = Next(); next is not StreamEnd; next = Next())
        {
            if (next is DocumentStart start)
            {
                // The parser gives each document a copy of the active %TAG directives.
                _meter.Spend((long)StepsPerEvent * (start.Tags?.Count ?? 0));
                isStream |= !start.IsImplicit || documents.Count > 0;
                documents.Add(ReadNode(Next()));
            }
        }

        var all = documents.ToValue();
        return isStream ? all : all.Items.FirstOrDefault()?.Force(_meter) ?? NullValue.Instance;
    }

    private ParsingEvent Next()
    {
        // For each token, the scanner visits every collection that is still open.
        _meter.Spend(StepsPerEvent + _nesting);
        var place = _parser.Current?.End ?? Mark.Empty;
        try
        {
            return _parser.MoveNext() ? _parser.Current! : throw Invalid(place, "it ends too early");
        }
        catch (YamlException exception)
        {
            throw Invalid(exception.Start, exception.Message);
        }
        catch (Exception exception) when (exception is not JsonnetException)
        {
            // Some malformed text trips the scanner's own checks, which throw general exceptions.
            throw Invalid(place, "it cannot be read from here on");
        }
    }

    private Value ReadNode(ParsingEvent start)
    {
        if (start is AnchorAlias alias)
        {
            return _anchors.GetValueOrDefault(alias.Value.Value)
                ?? throw Invalid(start.Start, $"no anchor \"{alias.Value}\" is complete before its alias");
        }

        if (++_nesting > Meter.MaxNesting)
        {
            throw new JsonnetException($"the YAML is nested beyond the limit of {Meter.MaxNesting} levels");
        }

        var node = start as NodeEvent ?? throw Invalid(start.Start, "a value is missing");

        // A %TAG prefix is copied into each tag that uses it, so the tags can be larger than the text.
        _meter.Spend(node.Tag.IsEmpty ? 0 : node.Tag.Value.Length);
        _meter.Allocate(Bytes.Thunk + Bytes.Entry);
        _meter.Enter();
        var value = node switch
        {
            Scalar scalar => YamlScalars.Resolve(scalar),
            SequenceStart => ReadItems(),
            _ => ReadFields(),
        };
        if (!node.Anchor.IsEmpty)
        {
            _anchors[node.Anchor.Value] = value;
        }

        _meter.Leave();
        _nesting--;
        return value;
    }

    private ArrayValue ReadItems()
    {
        var items = new ArrayBuilder(_meter);
        for (var next = Next(); next is not SequenceEnd; next = Next())
        {
            items.Add(ReadNode(next));
        }

        return items.ToValue();
    }

    private ObjectValue ReadFields()
    {
        var fields = new ObjectBuilder(_meter);
        for (var next = Next(); next is not MappingEnd; next = Next())
        {
            var key = ReadNode(next);
            var value = ReadNode(Next());
            if (next is Scalar { Value: "<<", Style: ScalarStyle.Plain })
            {
                Merge(fields, value);
            }
            else if (key is ArrayValue or ObjectValue)
            {
                throw Invalid(next.Start, $"a key cannot be {key.Kind}");
            }
            else
            {
                fields.Set(JsonWriter.ToText(_meter, key), value);
            }
        }

        return fields.ToValue();
    }

    private void Merge(ObjectBuilder fields, Value merged)
    {
        foreach (var item in merged is ArrayValue array ? array.Items : [merged])
        {
            _meter.Spend(1);
            var source = item.Force(_meter).AsObject("what << merges in YAML");
            foreach (var name in source.Names(_meter))
            {
                fields.SetIfAbsent(name, source.Get(_meter, name));
            }
        }
    }
}
