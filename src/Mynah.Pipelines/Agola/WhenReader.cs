using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Patterns;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Agola;

internal sealed class WhenReader(FieldReader fields)
{
    private const int MaxRegexes = 100;

    private static readonly string[] Sides = ["include", "exclude"];

    // Caches each compiled expression and each match result, because many tasks can repeat an expression.
    private readonly Dictionary<string, Parsed<Re2Pattern>> _regexes = [];
    private readonly Dictionary<(Re2Pattern Regex, string Name), bool> _matches = [];

    public When? Read(YamlEntry? entry) => fields.Object(entry?.Value, "\"when\"", "branch", "tag", "ref") is { } map
        ? new When(entry!.Key.Span, ReadFilter(map["branch"]), ReadFilter(map["tag"]), ReadFilter(map["ref"]))
        : null;

    private RefFilter? ReadFilter(YamlEntry? entry)
    {
        if (entry?.Value is not YamlMapping map)
        {
            return entry is null ? null : new(entry.Name, entry.Key.Span, ReadPatterns(entry, entry.Name), []);
        }

        foreach (var other in map.Entries.Where(side => !Sides.Contains(side.Name)))
        {
            fields.Diagnostics.Error(
                other.Key.Span,
                $"\"{entry.Name}\" takes \"include\" and \"exclude\", not {Quote(other.Name)}",
                Spelling.Suggest(other.Name, Sides));
        }

        return new(
            entry.Name,
            entry.Key.Span,
            ReadPatterns(map["include"], entry.Name),
            ReadPatterns(map["exclude"], entry.Name));
    }

    private List<RefPattern> ReadPatterns(YamlEntry? entry, string key)
    {
        var scalars = entry?.Value is YamlScalar one ? [one] : fields.Scalars(entry);
        return scalars.ConvertAll(
            scalar => RefPattern.Of(key, scalar.Text, scalar.Span, body => ReadRegex(body, scalar.Span)));
    }

    private Func<string, bool>? ReadRegex(string body, SourceSpan span)
    {
        if (!_regexes.TryGetValue(body, out var parsed))
        {
            parsed = _regexes[body] = _regexes.Count < MaxRegexes
                ? Re2Pattern.Parse(body)
                : throw new DiagnosticException(Diagnostic.Error(
                    span, $"the config has more different regular expressions than the limit of {MaxRegexes}"));
        }

        if (!parsed.IsGood(out var regex, out var problem))
        {
            fields.Diagnostics.Error(span, $"{Quote(body)} is not a valid regular expression", problem.Message);
            return null;
        }

        return name => _matches.TryGetValue((regex, name), out var known)
            ? known
            : _matches[(regex, name)] = regex.IsMatch(name);
    }
}
