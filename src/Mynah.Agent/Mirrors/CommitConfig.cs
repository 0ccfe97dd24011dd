using Mynah.Runner.Git;

namespace Mynah.Agent.Mirrors;

/// <summary>A submodule, with the path and commit recorded in the parent's commit.</summary>
internal sealed record RecordedModule(string Path, string Commit, GitModule Settings);

/// <summary>Reads <c>.gitmodules</c> and <c>.lfsconfig</c> from a commit.</summary>
internal static class CommitConfig
{
    /// <summary>Returns the commit's submodules, except those with <c>update = none</c>.</summary>
    public static async Task<List<RecordedModule>> ReadModulesAsync(FetchedCommit fetched, CancellationToken cancel)
    {
        var byPath = GitModules.Parse(await ListAsync(fetched, ".gitmodules", cancel));
        var list = fetched.View.Git("ls-tree", "-r", "-d", "-z", fetched.Commit);
        var folders = byPath.Count == 0 ? "" : await list.ReadAsync(cancel);
        var modules = new List<RecordedModule>();
        foreach (var entry in folders.Split('\0').Select(entry => entry.Split('\t', 2)))
        {
            if (entry[0].Split(' ') is [_, "commit", var commit]
                && byPath.GetValueOrDefault(entry[1]) is { IsUpdated: true } settings)
            {
                modules.Add(new RecordedModule(entry[1], commit, settings));
            }
        }

        return modules;
    }

    /// <summary>Returns the LFS server's URL from <c>.lfsconfig</c>, or null.</summary>
    public static async Task<string?> ReadLfsUrlAsync(FetchedCommit fetched, CancellationToken cancel)
    {
        var settings = GitModules.ParseSettings(await ListAsync(fetched, ".lfsconfig", cancel));
        return settings.GetValueOrDefault("lfs.url") ?? settings.GetValueOrDefault("remote.origin.lfsurl");
    }

    private static async Task<string> ListAsync(FetchedCommit fetched, string file, CancellationToken cancel)
    {
        var list = fetched.View.Git("config", "--no-includes", $"--blob={fetched.Commit}:{file}", "--list", "-z");
        return await list.TryReadAsync(cancel) ?? "";
    }
}
