using System.Globalization;
using System.Text.RegularExpressions;
using Mynah.Git;
using Mynah.Runner.Files;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Git;

/// <summary>Replaces Git LFS pointers with their content, without running a git filter.</summary>
internal static partial class LargeFiles
{
    private const int MaxPointerBytes = 1024;

    public static async Task FillAsync(GitProcess git, GitSource source, StepLog log, CancellationToken cancel)
    {
        var pointers = new Dictionary<string, LargeFile>();
        foreach (var path in await git.ListAsync(["ls-files", "-z", "--", ":(attr:filter=lfs)"], cancel))
        {
            if (await ReadPointerAsync(git.Directory, path, cancel) is { } pointer)
            {
                pointers[path] = pointer;
            }
            else if (path.Contains(RawName.Replacement))
            {
                log.Note($"warning: {path} stays a Git LFS pointer, because its name is not UTF-8");
            }
        }

        if (pointers.Count > 0 && source.FetchLargeFiles is { } fetch)
        {
            await fetch([.. pointers.Values.DistinctBy(pointer => pointer.Id)]);
        }

        var filled = new List<string>();
        foreach (var (path, (id, _)) in pointers)
        {
            var stored = source.LargeFileStores.Select(store => Path.Combine(store, "objects", id[..2], id[2..4], id));
            if (stored.FirstOrDefault(File.Exists) is not { } content)
            {
                log.Note($"warning: the content of {path} is not on this machine; \"git lfs fetch\" gets it");
                continue;
            }

            var file = Path.Combine(git.Directory, path);
            var mode = File.GetUnixFileMode(file);
            File.Copy(content, file, overwrite: true);
            File.SetUnixFileMode(file, mode);
            filled.Add(path + '\0');
        }

        if (filled.Count > 0)
        {
            // Otherwise git in an image without git-lfs would report these files as modified.
            await git.RunAsync(["update-index", "--assume-unchanged", "-z", "--stdin"], cancel, string.Concat(filled));
        }
    }

    private static async Task<LargeFile?> ReadPointerAsync(string root, string path, CancellationToken cancel)
    {
        var file = new FileInfo(Path.Combine(root, path));
        if (Links.AreOnPath(root, path) || file is not { Exists: true, Length: <= MaxPointerBytes })
        {
            return null;
        }

        return Pointer().Match(await File.ReadAllTextAsync(file.FullName, cancel)) is { Success: true } match
            ? new LargeFile(match.Groups[1].Value, long.Parse(match.Groups[2].Value, CultureInfo.InvariantCulture))
            : null;
    }

    [GeneratedRegex(
        @"\Aversion https://git-lfs\.github\.com/spec/v1\r?\n(?:.*\n)*?"
        + @"oid sha256:([0-9a-f]{64})\r?\nsize ([0-9]{1,15})\b")]
    private static partial Regex Pointer();
}
