using Mynah.Git;

namespace Mynah.Agent.Mirrors;

/// <summary>A submodule, as its parent's commit records it.</summary>
/// <param name="Name">In <c>.gitmodules</c>.</param>
/// <param name="Path">Where it lies.</param>
/// <param name="Commit">Where the parent holds it.</param>
/// <param name="Url">As written; null if there is none.</param>
/// <param name="Branch">The one that it follows; null for its repository's default, and "." for the parent's.</param>
internal sealed record GitModule(string Name, string Path, string Commit, string? Url, string? Branch);

/// <summary>Reads the settings that a commit carries. Nothing in them is ever handed to git as config.</summary>
internal static class GitModules
{
    private const string Prefix = "submodule.";
    private const string PathKey = ".path";

    /// <summary>Without those that ask not to be updated.</summary>
    public static async Task<List<GitModule>> ReadAsync(BareRepository view, string commit, CancellationToken cancel)
    {
        var settings = await ReadSettingsAsync(view, commit, ".gitmodules", cancel);
        var names = new Dictionary<string, string>();
        foreach (var (key, path) in settings)
        {
            if (key.StartsWith(Prefix, StringComparison.Ordinal)
                && key.EndsWith(PathKey, StringComparison.Ordinal)
                && key.Length > Prefix.Length + PathKey.Length)
            {
                names[path.TrimEnd('/')] = key[Prefix.Length..^PathKey.Length];
            }
        }

        var modules = new List<GitModule>();
        var folders = names.Count == 0 ? "" : await view.Git("ls-tree", "-r", "-d", "-z", commit).ReadAsync(cancel);
        foreach (var entry in folders.Split('\0').Select(entry => entry.Split('\t', 2)))
        {
            if (entry[0].Split(' ') is [_, "commit", var recorded] && names.TryGetValue(entry[1], out var name))
            {
                string? Setting(string key) => settings.GetValueOrDefault($"{Prefix}{name}.{key}");

                if (Setting("update") != "none")
                {
                    modules.Add(new GitModule(name, entry[1], recorded, Setting("url"), Setting("branch")));
                }
            }
        }

        return modules;
    }

    /// <summary>Where <c>.lfsconfig</c> says that the large files are, if it does.</summary>
    public static async Task<string?> ReadLfsUrlAsync(BareRepository view, string commit, CancellationToken cancel)
    {
        var settings = await ReadSettingsAsync(view, commit, ".lfsconfig", cancel);
        return settings.GetValueOrDefault("lfs.url") ?? settings.GetValueOrDefault("remote.origin.lfsurl");
    }

    private static async Task<Dictionary<string, string>> ReadSettingsAsync(
        BareRepository view,
        string commit,
        string file,
        CancellationToken cancel)
    {
        var list = view.Git("config", "--no-includes", $"--blob={commit}:{file}", "--list", "-z");
        var settings = new Dictionary<string, string>();
        foreach (var entry in (await list.TryReadAsync(cancel) ?? "").Split('\0'))
        {
            if (entry.Split('\n', 2) is [var key, var value])
            {
                settings[key] = value;
            }
        }

        return settings;
    }
}
