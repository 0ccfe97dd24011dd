using Mynah.Pipelines.Plans;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Git;

/// <summary>Finds a pull request's target branch in a local run's snapshot, and merges it if the clone asks.</summary>
internal static class LocalTarget
{
    public static async Task<GitSource> AddAsync(GitSource source, Clone clone, StepLog log, CancellationToken cancel)
    {
        if (clone.Target is not { } target)
        {
            return source;
        }

        GitSource Without(string why)
        {
            log.Note($"warning: the target branch {target.Branch} is neither fetched nor merged, because {why}");
            return source;
        }

        if (clone.Revision is not null)
        {
            return Without("the clone names a ref or a sha in a local run");
        }

        // Prefer origin's branch, which is what a server would use.
        var git = LocalGit.Isolated(source.Directory);
        Task<string?> FindAsync(string prefix) =>
            git.QueryAsync(["show-ref", "--verify", "--hash", prefix + target.Branch], cancel);
        if ((await FindAsync("refs/remotes/origin/") ?? await FindAsync("refs/heads/")) is not { } commit)
        {
            return Without("this checkout does not have it; fetch it, or name another with --target-branch");
        }

        if (!target.IsMerged)
        {
            return source with { Target = commit };
        }

        if (await git.QueryAsync(["merge-base", source.Commit, commit], cancel) is null)
        {
            return Without("this checkout has no history in common with it");
        }

        var merge = new PullRequestMerge(source.Directory, target, log, cancel);
        var merged = await merge.CreateAsync(source.Commit, commit);
        var folders = await git.ListAsync(["ls-tree", "-r", "-d", "-z", "--name-only", merged], cancel);
        return source with
        {
            Commit = merged,
            Target = commit,
            Submodules = [.. source.Submodules.Where(submodule => folders.Contains(submodule.Path))],
        };
    }
}
