using System.Globalization;
using System.Text;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Woodpecker.Variables;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Woodpecker.Substitution;

/// <summary>
/// A file after substitution. Values from the file itself are inserted as text. Values from outside the file are parsed
/// as placeholders and filled in afterwards, so they can never change the YAML structure.
/// </summary>
internal sealed class SubstitutedText
{
    // Unicode keeps these two for a program's internal use, and they mean nothing to YAML.
    private const char Open = '\uFDD0';
    private const char Close = '\uFDD1';

    private readonly TextFile _file;
    private readonly IReadOnlyList<Piece> _pieces;
    private readonly Expansion?[] _held;
    private readonly int[] _starts;

    private SubstitutedText(TextFile file, IReadOnlyList<Piece> pieces)
    {
        _file = file;
        _pieces = pieces;
        _held = new Expansion?[pieces.Count];
        _starts = new int[pieces.Count];
    }

    public static YamlSource Of(TextFile file, IReadOnlyList<Piece> pieces, Expander expander)
    {
        var substituted = new SubstitutedText(file, pieces);
        var text = new StringBuilder(file.Text.Length);
        for (var i = 0; i < pieces.Count; i++)
        {
            substituted._starts[i] = text.Length;
            if (pieces[i] is not Reference reference)
            {
                text.Append(((Literal)pieces[i]).Text);
                continue;
            }

            var expansion = expander.Expand(reference, file.SpanOf(reference.Start, reference.End));
            if (expansion.Origin == Origin.File)
            {
                text.Append(expansion.Text);
            }
            else
            {
                substituted._held[i] = expansion;
                text.Append(Open).Append(i).Append(Close);
            }
        }

        return new YamlSource(text.ToString(), substituted.Locate) { Fill = substituted.Fill };
    }

    /// <summary>Returns the last piece that starts at or before an offset.</summary>
    private int PieceAt(int offset)
    {
        var (low, high) = (0, _starts.Length - 1);
        while (low < high)
        {
            var middle = (low + high + 1) / 2;
            (low, high) = _starts[middle] <= offset ? (middle, high) : (low, middle - 1);
        }

        return low;
    }

    private SourceSpan Locate(int start, int end)
    {
        var (first, last) = (PieceAt(start), PieceAt(Math.Max(start, end - 1)));
        return _file.SpanOf(
            IsCopied(first) ? _pieces[first].Start + start - _starts[first] : _pieces[first].Start,
            IsCopied(last) ? _pieces[last].Start + end - _starts[last] : _pieces[last].End);
    }

    private bool IsCopied(int piece) =>
        _pieces[piece] is Literal literal && literal.Text.Length == literal.End - literal.Start;

    private YamlScalar Fill(YamlScalar scalar, int start, int end)
    {
        var (first, last) = (PieceAt(start), PieceAt(end - 1));
        List<Insertion>? insertions = null;
        for (var i = first; i <= last && start < end; i++)
        {
            foreach (var reference in (_pieces[i] as Reference)?.AndNested() ?? [])
            {
                var span = _file.SpanOf(reference.Start, reference.End);
                (insertions ??= []).Add(reference.InsertedAt(span, _file.Text));
            }
        }

        if (insertions is null)
        {
            return scalar;
        }

        var parts = Split(scalar.Text, first, last);
        var isSubstituted = parts.Exists(part => part.Origin != Origin.File);
        var isPlain = scalar.Style == ScalarStyle.Plain;
        parts.RemoveAll(part => part.Text.Length == 0);
        if (isPlain)
        {
            TrimOwnText(parts);
        }

        var isAlone = parts.Count == 1;
        var text = isAlone ? parts[0].Alone : string.Concat(parts.ConvertAll(part => part.Text));
        var kind = !isPlain ? ScalarKind.Text
            : parts.TrueForAll(part => part.Origin == Origin.File) ? ScalarTypes.KindOf(text)
            : Expander.KindOf(text);
        return new YamlScalar(scalar.Span, text, scalar.Style, kind)
        {
            IsSubstituted = isSubstituted,
            Insertions = insertions,
        };
    }

    /// <summary>
    /// Only this scalar's own placeholders are filled, each once, so a forged placeholder has no effect.
    /// </summary>
    private List<Expansion> Split(string text, int first, int last)
    {
        var parts = new List<Expansion>();
        var copied = 0;
        for (var open = text.IndexOf(Open); open >= 0; open = text.IndexOf(Open, open + 1))
        {
            var rest = text.AsSpan(open + 1);
            var digits = rest.IndexOfAnyExceptInRange('0', '9');
            if (digits > 0
                && rest[digits] == Close
                && int.TryParse(rest[..digits], NumberStyles.None, CultureInfo.InvariantCulture, out var piece)
                && piece >= first
                && piece <= last
                && _held[piece] is { } held)
            {
                parts.Add(new Expansion(text[copied..open], Origin.File));
                parts.Add(held);
                (copied, first) = (open + digits + 2, piece + 1);
            }
        }

        parts.Add(new Expansion(text[copied..], Origin.File));
        return parts;
    }

    /// <summary>Trims the spaces that an empty value leaves at the start or end of an unquoted scalar.</summary>
    private static void TrimOwnText(List<Expansion> parts)
    {
        var start = parts.FindIndex(IsSolid);
        parts.RemoveRange(0, start < 0 ? parts.Count : start);
        var end = parts.FindLastIndex(IsSolid) + 1;
        parts.RemoveRange(end, parts.Count - end);
        if (parts is [{ Origin: Origin.File } head, ..])
        {
            parts[0] = head with { Text = head.Text.TrimStart() };
        }

        if (parts is [.., { Origin: Origin.File } tail])
        {
            parts[^1] = tail with { Text = tail.Text.TrimEnd() };
        }

        static bool IsSolid(Expansion part) => part.Origin != Origin.File || !string.IsNullOrWhiteSpace(part.Text);
    }
}
