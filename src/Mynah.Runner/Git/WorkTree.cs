using Mynah.Git;

namespace Mynah.Runner.Git;

/// <summary>A user's checkout, which is only ever read.</summary>
/// <param name="Root">The top of the checkout.</param>
/// <param name="GitDirectory">Contains the index and HEAD.</param>
/// <param name="CommonDirectory">Contains the objects. Linked work trees share this folder.</param>
/// <param name="Prefix">The requested folder relative to the root: empty, or ending in a slash.</param>
/// <param name="ObjectFormat"><c>sha1</c> or <c>sha256</c>.</param>
public sealed record WorkTree(
    string Root,
    string GitDirectory,
    string CommonDirectory,
    string Prefix,
    string ObjectFormat)
{
    public GitProcess Git => LocalGit.AsUser(Root);

    /// <summary>Returns null if the folder is outside a repository or is ignored, or if git is not installed.</summary>
    public static async Task<WorkTree?> FindAsync(string folder, CancellationToken cancel)
    {
        if (Programs.Find("git") is null)
        {
            return null;
        }

        string[] questions =
        [
            "rev-parse", "--show-toplevel", "--absolute-git-dir", "--path-format=absolute", "--git-common-dir",
            "--show-prefix", "--show-object-format",
        ];
        var result = await LocalGit.AsUser(folder).TryAsync(questions, cancel);
        if (result.Succeeded
            && result.Output.Split('\n') is [var root, var git, var common, var prefix, var format, ""])
        {
            var tree = new WorkTree(root, git, common, prefix, format);
            return prefix.Length > 0 && await tree.Git.IgnoresAsync(prefix, cancel) ? null : tree;
        }

        return result.Errors.Contains("not a git repository", StringComparison.Ordinal)
            ? null
            : throw new StepException(Fault.System, $"git cannot read {folder}: {result.Errors}");
    }
}
