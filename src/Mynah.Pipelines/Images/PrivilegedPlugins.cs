using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Patterns;

namespace Mynah.Pipelines.Images;

public enum PluginMatch
{
    /// <summary><c>image:6</c> covers 6.x.y, and <c>image:6.3</c> covers 6.3.y.</summary>
    Semver,

    /// <summary>The tag is a range, such as <c>&gt;=6.0.0,&lt;7.0.0</c> or <c>^6.3</c>.</summary>
    SemverRange,

    /// <summary>An RE2 expression over the whole name, as the step writes it.</summary>
    Regex,
    Exact,
}

/// <summary>The plugins that an administrator lets run privileged in repositories that are not trusted.</summary>
public sealed class PrivilegedPlugins
{
    private const int MaxLength = 65_536;

    private readonly List<Func<string, bool>> _rules;

    private PrivilegedPlugins(List<Func<string, bool>> rules) => _rules = rules;

    public static Parsed<PrivilegedPlugins> Parse(string commaSeparatedList, PluginMatch match)
    {
        if (commaSeparatedList.Length > MaxLength)
        {
            return new Problem($"the list is longer than the limit of {MaxLength} characters");
        }

        List<Func<string, bool>> rules = [];
        foreach (var entry in Entries(commaSeparatedList, match))
        {
            if (!Rule(entry, match).IsGood(out var rule, out var problem))
            {
                return new Problem($"privileged plugin \"{entry}\": {problem.Message}");
            }

            rules.Add(rule);
        }

        return new PrivilegedPlugins(rules);
    }

    public bool Allows(string image) => _rules.Exists(rule => rule(image));

    private static List<string> Entries(string list, PluginMatch match)
    {
        List<string> entries = [];
        foreach (var piece in list.Split(',', StringSplitOptions.TrimEntries))
        {
            if (entries.Count > 0 && Continues(entries[^1], piece, match))
            {
                entries[^1] += $",{piece}";
            }
            else if (piece != "")
            {
                entries.Add(piece);
            }
        }

        return entries;
    }

    /// <summary>Whether the comma before a piece is part of a range or of a count such as <c>{1,3}</c>.</summary>
    private static bool Continues(string entry, string piece, PluginMatch match) => match switch
    {
        PluginMatch.SemverRange => piece is ['<' or '>' or '=' or '!' or '~' or '^', ..],
        PluginMatch.Regex => entry.LastIndexOf('{') > entry.LastIndexOf('}')
            || entry.LastIndexOf('[') > entry.LastIndexOf(']'),
        _ => false,
    };

    private static Parsed<Func<string, bool>> Rule(string entry, PluginMatch match)
    {
        switch (match)
        {
            case PluginMatch.Exact:
                return new Func<string, bool>(entry.Equals);
            case PluginMatch.Regex:
                return Re2Pattern.Parse(entry).IsGood(out var pattern, out var problem)
                    ? new Func<string, bool>(pattern.Anchored().IsMatch)
                    : problem;
            default:
                return PluginVersions.Parse(entry, match).IsGood(out var versions, out problem)
                    ? new Func<string, bool>(versions.Include)
                    : problem;
        }
    }
}
