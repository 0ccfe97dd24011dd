using Mynah.Git;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Host;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Git;

/// <summary>
/// Merges a pull request's target branch into its head. The same two commits always give the same merge commit, so all
/// workflows of a pipeline build one commit.
/// </summary>
/// <param name="repository">A private bare repository that has both commits, and receives the new objects.</param>
/// <param name="target">The branch's name, and the merge commit's author.</param>
/// <param name="log">The clone step's log.</param>
/// <param name="cancel">Stops git.</param>
public sealed class PullRequestMerge(string repository, CloneTarget target, StepLog log, CancellationToken cancel)
{
    private const int MaxNamedFiles = 20;

    /// <summary>Returns the commit to check out.</summary>
    /// <exception cref="StepException">The commits conflict, or have no history in common.</exception>
    public async Task<string> CreateAsync(string head, string targetCommit)
    {
        // "git merge-tree" would need git 2.38. This work tree starts empty, and gets only the files that change.
        using var folder = ScratchFolder.CreateIn(repository);
        var git = await PrepareAsync(folder.Path, head);
        string[] merge = ["merge", "--quiet", "--no-edit", "--no-stat", "-m", $"Merge branch '{target.Branch}'"];
        var result = await git.TryAsync([.. merge, targetCommit], cancel);
        if (!result.Succeeded)
        {
            throw new StepException(Fault.Step, await ExplainAsync(git, result));
        }

        log.Note($"Merged {target.Branch} ({targetCommit}) into {head}");
        return await git.RunAsync(["rev-parse", "HEAD"], cancel);
    }

    private async Task<GitProcess> PrepareAsync(string folder, string head)
    {
        var git = LocalGit.Isolated(folder);
        var format = BareRepository.FormatOf(head);
        await git.RunAsync(["init", "--quiet", "--template=", $"--object-format={format}"], cancel);
        await File.WriteAllTextAsync($"{folder}/.git/HEAD", head + "\n", cancel);
        if (File.Exists($"{repository}/shallow"))
        {
            File.Copy($"{repository}/shallow", $"{folder}/.git/shallow");
        }

        git = git with { Variables = [.. git.Variables, ("GIT_OBJECT_DIRECTORY", $"{repository}/objects")] };
        await git.RunAsync(["read-tree", "HEAD"], cancel);
        var date = $"@{await git.RunAsync(["log", "-1", "--format=%ct"], cancel)} +0000";
        return git.As(target.AuthorName ?? "Mynah", target.AuthorEmail ?? "", date);
    }

    private async Task<string> ExplainAsync(GitProcess git, GitResult result)
    {
        var files = (await git.ListAsync(["ls-files", "--unmerged", "-z"], cancel))
            .Select(entry => entry[(entry.IndexOf('\t') + 1)..])
            .Distinct()
            .ToList();
        if (files.Count == 0)
        {
            var cause = result.Errors.Length > 0 ? result.Errors : result.Output.Trim();
            return $"the pull request cannot be merged with {target.Branch}: {cause}";
        }

        var more = files.Count > MaxNamedFiles ? $" and {files.Count - MaxNamedFiles} more" : "";
        return $"the pull request conflicts with {target.Branch} in {string.Join(", ", files.Take(MaxNamedFiles))}"
            + $"{more}; merge {target.Branch} into it or rebase it, and resolve the conflicts";
    }
}
