using Mynah.Runner.Files;

namespace Mynah.Runner.Git;

/// <summary>Completes the <c>.git</c> folder of a new checkout. Writing files is quicker than running git.</summary>
internal static class GitFolder
{
    // Copying into a workspace changes inodes and owners. Without these settings, git would see every file as modified.
    private const string CopyableIndex = "[core]\n\tcheckStat = minimal\n\ttrustctime = false\n";

    // The branch has no upstream, so "git push origin" would fail without this setting.
    private const string PushCurrentBranch = "[push]\n\tdefault = current\n";

    public static async Task CompleteAsync(string folder, string origin, UnixFileMode umask, CancellationToken cancel)
    {
        var url = origin.Replace(@"\", @"\\").Replace("\"", "\\\"").Replace("\n", @"\n");
        var remote = origin.Length == 0
            ? ""
            : $"[remote \"origin\"]\n\turl = \"{url}\"\n\tfetch = +refs/heads/*:refs/remotes/origin/*\n";
        await File.AppendAllTextAsync($"{folder}/config", CopyableIndex + PushCurrentBranch + remote, cancel);

        // Git normally copies these from a template. The machine's template is not used, since it may contain hooks.
        Directory.CreateDirectory($"{folder}/hooks").UnixFileMode = Modes.Open & ~umask;
        Directory.CreateDirectory($"{folder}/info").UnixFileMode = Modes.Open & ~umask;
        using var exclude = File.OpenHandle($"{folder}/info/exclude", FileMode.CreateNew, FileAccess.Write);
        File.SetUnixFileMode(exclude, Modes.OpenFile & ~umask);
    }
}
