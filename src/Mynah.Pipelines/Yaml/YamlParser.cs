using System.Diagnostics.CodeAnalysis;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Planning;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Mynah.Pipelines.Yaml;

/// <summary>Builds the tree of a YAML or JSON file from the parser's events.</summary>
public sealed class YamlParser
{
    private readonly YamlSource _source;
    private readonly DiagnosticBag _diagnostics;
    private readonly Parser _parser;
    private readonly Dictionary<string, YamlNode> _anchors = [];
    private long _nodes;
    private long _characters;

    private YamlParser(YamlSource source, DiagnosticBag diagnostics)
    {
        _source = source;
        _diagnostics = diagnostics;
        _parser = new Parser(new PeekingScanner(source.Text));
    }

    private ParsingEvent Current => _parser.Current ?? throw new InvalidOperationException("The file ends too soon.");

    /// <summary>
    /// Returns the file's first document, which is a null scalar if the file is empty. Returns null, after reporting an
    /// error, if no tree can be built. A recoverable error, such as a repeated key, still gives a tree.
    /// </summary>
    public static YamlNode? Parse(TextFile file, DiagnosticBag diagnostics)
    {
        var root = ParseUnchecked(YamlSource.Of(file), diagnostics);
        if (root is not null)
        {
            MapProblems.ReportTree(root, Severity.Error, diagnostics);
        }

        return root;
    }

    /// <summary>Like <see cref="Parse"/>, but leaves it to the caller to report <see cref="MapProblems"/>.</summary>
    internal static YamlNode? ParseUnchecked(YamlSource source, DiagnosticBag diagnostics)
    {
        if (SyntaxErrors.FindControlCharacter(source) is { } control)
        {
            diagnostics.Add(control);
            return null;
        }

        var root = TryParse(source, diagnostics, out var error);
        if (root is null)
        {
            diagnostics.Add(UnusualSpaces.FindCause(source, error!, SyntaxErrorOf) ?? error!);
        }

        return root;
    }

    private static Diagnostic? SyntaxErrorOf(YamlSource source) =>
        TryParse(source, new DiagnosticBag(), out var error) is null ? error : null;

    private static YamlNode? TryParse(YamlSource source, DiagnosticBag diagnostics, out Diagnostic? error)
    {
        try
        {
            var root = new YamlParser(source, diagnostics).TryRead(out error);
            if (root is null && LenientSyntax.Repair(source) is { } repaired)
            {
                root = new YamlParser(repaired, diagnostics).TryRead(out var later);

                // An unclosed quote looks like lenient syntax, and then only the first error points at the quote.
                var isAboutQuote = error!.Message.Contains("quoted", StringComparison.Ordinal)
                    && !error.Message.Contains("escape", StringComparison.Ordinal);
                error = isAboutQuote ? error : later;
            }

            return root;
        }
        catch (DiagnosticException refused)
        {
            error = refused.Diagnostic;
            return null;
        }
    }

    private YamlNode? TryRead(out Diagnostic? error)
    {
        error = null;
        try
        {
            return ReadDocument();
        }
        catch (YamlException thrown)
        {
            error = SyntaxErrors.Explain(_source, thrown.Message, (int)thrown.Start.Index, (int)thrown.End.Index);
        }
        catch (Exception thrown) when (thrown is InvalidOperationException or ArgumentException or OverflowException)
        {
            // YamlDotNet throws these exceptions, without a position, for some malformed input.
            var offset = (int)(_parser.Current?.End.Index ?? 0);
            error = SyntaxErrors.Explain(_source, "what follows here can't be read", offset, offset);
        }

        return null;
    }

    private YamlNode ReadDocument()
    {
        _parser.Consume<StreamStart>();
        if (!_parser.TryConsume<DocumentStart>(out _))
        {
            return new YamlScalar(_source.Locate(0, 0), "", ScalarStyle.Plain, ScalarKind.Null);
        }

        var root = ReadNode(depth: 0);
        var end = (DocumentEnd)Current;
        if (end.IsImplicit && _source.Text.AsSpan((int)end.Start.Index) is not ([] or ['-', '-', '-', ..]))
        {
            throw new YamlException(end.Start, end.End, "this is indented less than the first line of the file");
        }

        if (HasAnotherDocument())
        {
            _diagnostics.Warning(SpanOf(end), "only the first YAML document in a file is read");
        }

        return root;
    }

    /// <summary>Go's libraries stop at the end of the first document, so what follows it need not be valid.</summary>
    private bool HasAnotherDocument()
    {
        try
        {
            _parser.MoveNext();
            return _parser.TryConsume<DocumentStart>(out _) && Current is not Scalar { Value: "" };
        }
        catch (YamlException)
        {
            return true;
        }
    }

    private YamlNode ReadNode(int depth)
    {
        var start = Current;
        _parser.MoveNext();
        if (start is AnchorAlias alias)
        {
            return Counted(Resolve(alias), alias, depth);
        }

        if (depth > Limits.MaxNesting)
        {
            RefuseNesting(start);
        }

        YamlNode node = start switch
        {
            Scalar scalar => Counted(ReadScalar(scalar), scalar, depth),
            SequenceStart => ReadSequence(start, depth),
            MappingStart => ReadMapping(start, depth),
            _ => throw new YamlException(start.Start, start.End, "expected a value"),
        };

        if (start is NodeEvent { Anchor.IsEmpty: false } anchored)
        {
            _anchors[anchored.Anchor.Value] = node;
        }

        return node;
    }

    private YamlNode Resolve(AnchorAlias alias)
    {
        var name = alias.Value.Value;
        return _anchors.GetValueOrDefault(name) ?? throw new DiagnosticException(Diagnostic.Error(
            SpanOf(alias),
            $"no anchor named {DiagnosticText.Quote(name)} is complete before this alias",
            Spelling.Suggest(name, _anchors.Keys) ?? "text that starts with * needs quotes"));
    }

    private YamlScalar ReadScalar(Scalar scalar)
    {
        var style = scalar.Style switch
        {
            YamlDotNet.Core.ScalarStyle.SingleQuoted or YamlDotNet.Core.ScalarStyle.DoubleQuoted => ScalarStyle.Quoted,
            YamlDotNet.Core.ScalarStyle.Literal or YamlDotNet.Core.ScalarStyle.Folded => ScalarStyle.Block,
            _ => ScalarStyle.Plain,
        };

        var (text, start, end) = (scalar.Value, (int)scalar.Start.Index, (int)scalar.End.Index);
        if (style == ScalarStyle.Plain && text.Length > 0 && HasLostColon(start))
        {
            (text, start) = (':' + text, start - 1);
        }

        var kind = style == ScalarStyle.Plain ? ScalarTypes.KindOf(text) : ScalarKind.Text;
        var node = new YamlScalar(_source.Locate(start, end), text, style, kind);
        UnusualSpaces.WarnOf(node, _diagnostics);
        node = _source.Fill?.Invoke(node, start, end) ?? node;
        return scalar.Tag.IsEmpty ? node : Tags.Apply(scalar.Tag.Value, node, _diagnostics);
    }

    /// <summary>After a quoted scalar or a bracket, YamlDotNet drops the colon that starts <c>:8080</c>.</summary>
    private bool HasLostColon(int start) =>
        _source.Text.AsSpan(0, start) is [.. var before, ':'] && before.TrimEnd() is [.., '-' or ':' or ',' or '['];

    private YamlSequence ReadSequence(ParsingEvent start, int depth)
    {
        Count(1, 0, start);
        var items = new List<YamlNode>();
        while (!_parser.TryConsume<SequenceEnd>(out _))
        {
            // Whether an item is a splice depends on its keys as written, so this is decided before maps are merged.
            if (Current is MappingStart item && depth < Limits.MaxNesting)
            {
                _parser.MoveNext();
                var entries = ReadEntries(item, depth + 1, out var problems);
                var node = (problems is null ? Merges.Splice(entries, items) : null)
                    ?? Merges.Merge(SpanOf(item), entries, _source.MergeOrder, problems);
                if (node is YamlMapping)
                {
                    items.Add(node);
                }

                if (!item.Anchor.IsEmpty)
                {
                    _anchors[item.Anchor.Value] = node;
                }
            }
            else
            {
                items.Add(ReadNode(depth + 1));
            }
        }

        return new YamlSequence(SpanOf(start), items);
    }

    private YamlMapping ReadMapping(ParsingEvent start, int depth) =>
        Merges.Merge(SpanOf(start), ReadEntries(start, depth, out var problems), _source.MergeOrder, problems);

    private List<YamlEntry> ReadEntries(ParsingEvent start, int depth, out MapProblems? problems)
    {
        problems = null;
        Count(1, 0, start);
        var entries = new List<YamlEntry>();
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            var key = ReadNode(depth + 1);
            var value = ReadNode(depth + 1);
            if (key is YamlScalar name)
            {
                entries.Add(new YamlEntry(name, value));
            }
            else
            {
                var hint = "text that starts with { or [ needs quotes";
                problems ??= new();
                problems.Add(Diagnostic.Error(key.Span, $"a key must be text, not {key.Description}", hint));
            }
        }

        return entries;
    }

    /// <summary>
    /// Counts an alias as a copy of its node, so the limits are enforced before anything walks the tree.
    /// </summary>
    private YamlNode Counted(YamlNode node, ParsingEvent place, int depth)
    {
        if (depth + node.Extent.Height > Limits.MaxNesting)
        {
            RefuseNesting(place);
        }

        Count(node.Extent.Nodes, node.Extent.Characters, place);
        return node;
    }

    private void Count(long nodes, long characters, ParsingEvent place)
    {
        _nodes += nodes;
        _characters += characters;
        if (_nodes > Limits.MaxNodes || _characters > Limits.MaxExpandedCharacters)
        {
            var limit = _nodes > Limits.MaxNodes
                ? $"{Limits.MaxNodes:N0} values"
                : $"{Limits.MaxExpandedCharacters:N0} characters";
            throw new DiagnosticException(Diagnostic.Error(
                SpanOf(place),
                $"the file grows past the limit of {limit}",
                "every alias counts as a copy of what it names"));
        }
    }

    [DoesNotReturn]
    private void RefuseNesting(ParsingEvent place) => throw new DiagnosticException(
        Diagnostic.Error(SpanOf(place), $"lists and maps are nested deeper than the limit of {Limits.MaxNesting}"));

    private SourceSpan SpanOf(ParsingEvent place) => _source.Locate((int)place.Start.Index, (int)place.End.Index);
}
