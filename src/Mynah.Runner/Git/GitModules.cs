namespace Mynah.Runner.Git;

/// <summary>A submodule's section in <c>.gitmodules</c>.</summary>
/// <param name="Name">The section's name.</param>
/// <param name="Url">The URL as written, or null.</param>
/// <param name="Branch">The tracked branch. Null means the default branch, and "." means the parent's branch.</param>
/// <param name="IsUpdated">False for <c>update = none</c>, which leaves the submodule empty.</param>
public sealed record GitModule(string Name, string? Url, string? Branch, bool IsUpdated);

/// <summary>Parses the output of <c>git config --list -z</c>. The values are never passed to git as config.</summary>
public static class GitModules
{
    private const string Prefix = "submodule.";
    private const string PathKey = ".path";

    /// <summary>The submodules by their paths.</summary>
    public static Dictionary<string, GitModule> Parse(string listing)
    {
        var settings = ParseSettings(listing);
        var modules = new Dictionary<string, GitModule>();
        foreach (var (key, path) in settings)
        {
            if (key.StartsWith(Prefix, StringComparison.Ordinal)
                && key.EndsWith(PathKey, StringComparison.Ordinal)
                && key.Length > Prefix.Length + PathKey.Length)
            {
                var name = key[Prefix.Length..^PathKey.Length];
                string? Setting(string key) => settings.GetValueOrDefault($"{Prefix}{name}.{key}");

                modules[path.TrimEnd('/')] = new(name, Setting("url"), Setting("branch"), Setting("update") != "none");
            }
        }

        return modules;
    }

    public static Dictionary<string, string> ParseSettings(string listing)
    {
        var settings = new Dictionary<string, string>();
        foreach (var entry in listing.Split('\0'))
        {
            if (entry.Split('\n', 2) is [var key, var value])
            {
                settings[key] = value;
            }
        }

        return settings;
    }
}
