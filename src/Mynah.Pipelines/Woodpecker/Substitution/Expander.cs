using System.Globalization;
using System.Text;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Woodpecker.Variables;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Woodpecker.Substitution;

/// <summary>The result of a <c>${}</c>, and the least trusted origin of its inputs.</summary>
internal sealed record Expansion(string Text, Origin Origin, bool IsQuotedForm = false)
{
    /// <summary>The text for a scalar that contains nothing else, where a multi-line value needs no quotes.</summary>
    public string Alone => IsQuotedForm ? QuotedForm.Unquote(Text) ?? Text : Text;
}

/// <summary>Expands the <c>${}</c> references of one file with one set of variables.</summary>
internal sealed class Expander(VariableSet variables, Budget budget)
{
    // One step of the wildcard matcher costs about this many steps of the glob matcher.
    private const int WildcardWeight = 8;

    private long _characters;

    public Expansion Expand(Reference reference, SourceSpan at)
    {
        var variable = variables.Find(reference.Name);
        var isQuoted = variable.Text.Contains('\n');
        Spend(variable.Text.Length, at);
        var value = isQuoted ? QuotedForm.Of(variable.Text) : variable.Text;
        if (reference.Operator == Reference.Default)
        {
            var fallback = value.Length == 0 ? Expand(reference.First, at) : null;
            return fallback is { Text.Length: > 0 }
                ? fallback
                : new Expansion(value, LeastTrusted(variable, fallback), isQuoted);
        }

        var first = Expand(reference.First, at);
        var second = reference.Second is null ? null : Expand(reference.Second, at);
        var text = Apply(reference.Operator, value, first.Text, second?.Text, at);
        return new Expansion(text, LeastTrusted(variable, first, second), isQuoted);
    }

    /// <summary>Substitutes in a parsed scalar, where the result can no longer change the YAML structure.</summary>
    public YamlScalar Expand(YamlScalar scalar, DiagnosticBag diagnostics)
    {
        if (scalar.Kind != ScalarKind.Text || !EscapeMask.Remove(scalar.Text).AsSpan().ContainsAny('$', '\\'))
        {
            return scalar;
        }

        var pieces = TemplateParser.Parse(scalar.Text, (_, _) => scalar.Span, diagnostics);
        var expansion = Expand(pieces, scalar.Span);
        var text = EscapeMask.Remove(expansion.Alone);
        return new YamlScalar(scalar.Span, text, scalar.Style, pieces is [Reference] ? KindOf(text) : ScalarKind.Text)
        {
            IsSubstituted = expansion.Origin != Origin.File,
            Insertions =
            [
                .. pieces.OfType<Reference>()
                    .SelectMany(reference => reference.AndNested())
                    .Select(reference => reference.InsertedAt(scalar.Span, scalar.Text)),
            ],
        };
    }

    /// <summary>
    /// Returns the type of substituted text. It is a number or a boolean only if that prints as the same text, so the
    /// tag 1.20 and the commit 12345e67 stay unchanged.
    /// </summary>
    public static ScalarKind KindOf(string text) =>
        ScalarTypes.KindOf(text) is var kind && ScalarTypes.Print(text, kind) == text ? kind : ScalarKind.Text;

    private static Origin LeastTrusted(Variable variable, Expansion? first, Expansion? second = null) =>
        LeastTrusted(variable.Origin, LeastTrusted(first?.Origin ?? Origin.File, second?.Origin ?? Origin.File));

    private static Origin LeastTrusted(Origin left, Origin right) => left > right ? left : right;

    private static string Substring(string value, string offset, string? length)
    {
        var bytes = Encoding.UTF8.GetBytes(value);
        long count = bytes.Length;
        if (!IsCount(offset, out var start) || (length is not null && !IsCount(length, out count)))
        {
            return value;
        }

        start = Math.Min(start, bytes.Length);
        return Encoding.UTF8.GetString(bytes, (int)start, (int)Math.Min(count, bytes.Length - start));

        static bool IsCount(string text, out long number) =>
            long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out number);
    }

    private Expansion Expand(IReadOnlyList<Piece> pieces, SourceSpan at)
    {
        if (pieces is [Reference only])
        {
            return Expand(only, at);
        }

        var text = new StringBuilder();
        var origin = Origin.File;
        foreach (var piece in pieces)
        {
            var part = piece is Reference reference
                ? Expand(reference, at)
                : new Expansion(((Literal)piece).Text, Origin.File);
            text.Append(part.Text);
            origin = LeastTrusted(origin, part.Origin);
        }

        return new Expansion(text.ToString(), origin);
    }

    private string Apply(string operation, string value, string first, string? second, SourceSpan at)
    {
        switch (operation)
        {
            case "#" or "##" or "%" or "%%":
                budget.SpendPatternWork((value.Length + 1L) * first.Length * WildcardWeight, at);
                return Wildcard.Strip(value, first, fromEnd: operation[0] == '%', longest: operation.Length == 2);
            case "/" or "//":
                budget.SpendPatternWork((long)value.Length * first.Length, at);
                return first.Length == 0 ? value : Replace(value, first, second!, all: operation == "//", at);
        }

        return operation switch
        {
            Reference.Length => Encoding.UTF8.GetByteCount(value).ToString(CultureInfo.InvariantCulture),
            ",," => value.ToLowerInvariant(),
            "^^" => value.ToUpperInvariant(),
            "," when value.Length > 0 => char.ToLowerInvariant(value[0]) + value[1..],
            "^" when value.Length > 0 => char.ToUpperInvariant(value[0]) + value[1..],
            ":" => Substring(value, first, second),
            "/#" when second != "" && value.StartsWith(first, StringComparison.Ordinal) =>
                second + value[first.Length..],
            "/%" when second != "" && value.EndsWith(first, StringComparison.Ordinal) =>
                value[..^first.Length] + second,
            _ => value,
        };
    }

    private string Replace(string value, string old, string replacement, bool all, SourceSpan at)
    {
        if (all)
        {
            // Charge the budget first, because nested replacements multiply the size.
            Spend((long)value.AsSpan().Count(old) * replacement.Length, at);
            return value.Replace(old, replacement, StringComparison.Ordinal);
        }

        var index = value.IndexOf(old, StringComparison.Ordinal);
        return index < 0 ? value : string.Concat(value.AsSpan(0, index), replacement, value.AsSpan(index + old.Length));
    }

    private void Spend(long characters, SourceSpan at)
    {
        _characters += characters;
        if (_characters > Limits.MaxExpandedCharacters)
        {
            var message = $"substitution grows the file past the limit of {Limits.MaxExpandedCharacters:N0} characters";
            throw new DiagnosticException(Diagnostic.Error(at, message));
        }

        budget.SpendCharacters(characters, at);
        budget.SpendNodes(1, at);
    }
}
