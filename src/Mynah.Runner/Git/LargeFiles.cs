using Mynah.Runner.Logs;

namespace Mynah.Runner.Git;

/// <summary>Puts the content of Git LFS files in place of their pointers, without running a filter.</summary>
internal static class LargeFiles
{
    private const int MaxPointerBytes = 1024;
    private const string PointerStart = "version https://git-lfs.github.com/spec/v1\n";
    private const string IdStart = "oid sha256:";

    public static async Task FillAsync(
        GitCommand git,
        IReadOnlyList<string> stores,
        StepLog log,
        CancellationToken cancel)
    {
        var filled = new List<string>();
        foreach (var path in await git.ListAsync(["ls-files", "-z", "--", ":(attr:filter=lfs)"], cancel))
        {
            var file = new FileInfo(Path.Combine(git.Directory, path));
            if (await ObjectIdAsync(file, cancel) is not { } id)
            {
                continue;
            }

            var stored = stores.Select(store => Path.Combine(store, "objects", id[..2], id[2..4], id));
            if (stored.FirstOrDefault(File.Exists) is not { } content)
            {
                log.Note($"warning: the content of {path} is not on this machine; \"git lfs fetch\" gets it");
                continue;
            }

            var mode = file.UnixFileMode;
            File.Copy(content, file.FullName, overwrite: true);
            file.UnixFileMode = mode;
            filled.Add(path + '\0');
        }

        if (filled.Count > 0)
        {
            // An image without git-lfs would take them for edited.
            await git.RunAsync(["update-index", "--assume-unchanged", "-z", "--stdin"], cancel, string.Concat(filled));
        }
    }

    private static async Task<string?> ObjectIdAsync(FileInfo file, CancellationToken cancel)
    {
        if (file is not { Exists: true, LinkTarget: null, Length: <= MaxPointerBytes })
        {
            return null;
        }

        var text = await File.ReadAllTextAsync(file.FullName, cancel);
        var line = text.Split('\n').FirstOrDefault(line => line.StartsWith(IdStart, StringComparison.Ordinal));
        var id = text.StartsWith(PointerStart, StringComparison.Ordinal) ? line?[IdStart.Length..] : null;
        return id is { Length: 64 } && id.All(char.IsAsciiHexDigitLower) ? id : null;
    }
}
