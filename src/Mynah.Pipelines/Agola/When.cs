using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Agola;

/// <summary>Decides whether a run or a task applies to this branch, tag or ref. Its filters are alternatives.</summary>
internal sealed record When(SourceSpan Source, RefFilter? Branch, RefFilter? Tag, RefFilter? Ref)
{
    public Skip? Evaluate(RunContext context) =>
        Evaluate(context.RefType.Replace('_', ' '), context.Ref, context.Branch, context.Tag);

    /// <summary><paramref name="branch"/> and <paramref name="tag"/> are empty if they do not apply.</summary>
    public Skip? Evaluate(string kind, string reference, string branch, string tag)
    {
        // A ref filter that mentions this ref takes precedence, whether it includes or excludes the ref.
        var (filter, name) = Ref is not null && Ref.Mentions(reference) ? (Ref, reference)
            : Branch is not null && branch != "" ? (Branch, branch)
            : Tag is not null && tag != "" ? (Tag, tag)
            : (Ref, reference);
        if (filter is not null)
        {
            return filter.Evaluate(name);
        }

        var only = (Branch, Tag) switch
        {
            (null, null) => "nothing",
            (_, null) => "only branches",
            (null, _) => "only tags",
            _ => "only branches and tags",
        };
        return new Skip($"\"when\" takes {only}, and this is a {kind}", (Branch ?? Tag)?.Source ?? Source);
    }
}

/// <summary>The patterns under one <paramref name="Key"/>: branch, tag or ref.</summary>
internal sealed record RefFilter(
    string Key,
    SourceSpan Source,
    IReadOnlyList<RefPattern> Include,
    IReadOnlyList<RefPattern> Exclude)
{
    private const int MaxNamed = 5;

    public bool Mentions(string name) => Include.Concat(Exclude).Any(pattern => pattern.Matches(name));

    public Skip? Evaluate(string name)
    {
        if (Exclude.FirstOrDefault(pattern => pattern.Matches(name)) is { } veto)
        {
            return new Skip($"{Key} {Quote(name)} is excluded by {Quote(veto.Text)}", veto.Source);
        }

        if (Include.Count == 0)
        {
            return new Skip($"the {Key} filter includes nothing", Source);
        }

        var named = Include.Take(MaxNamed).Select(pattern => Quote(pattern.Text));
        var others = Include.Count > MaxNamed ? $" or {Include.Count - MaxNamed} more" : "";
        return Include.Any(pattern => pattern.Matches(name))
            ? null
            : new Skip($"{Key} {Quote(name)} does not match {string.Join(" or ", named)}{others}", Source);
    }
}

/// <summary>A literal name, or an unanchored regular expression.</summary>
internal sealed record RefPattern(string Text, SourceSpan Source, Func<string, bool>? Regex)
{
    /// <summary>Agola's documentation writes refs with a leading slash, which real refs do not have.</summary>
    public bool ExpectsSlash { get; init; }

    /// <summary>Parses a pattern that is written under <paramref name="key"/>: branch, tag or ref.</summary>
    public static RefPattern Of(string key, string text, SourceSpan source, Func<string, Func<string, bool>?> compile)
    {
        var isRegex = text is ['/', _, .., '/'] or ['#', _, .., '#'];
        var body = isRegex ? text[1..^1] : text;
        var start = isRegex && body[0] == '^' ? body[1..] : body;
        return new RefPattern(text, source, isRegex ? compile(body) : null)
        {
            ExpectsSlash = key == "ref" && start.StartsWith("/refs/", StringComparison.Ordinal),
        };
    }

    public bool Matches(string name) => MatchesAsWritten(name) || (ExpectsSlash && MatchesAsWritten($"/{name}"));

    private bool MatchesAsWritten(string name) => Regex?.Invoke(name) ?? name == Text;
}
