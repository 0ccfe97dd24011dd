using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Triggers;
using Mynah.Server.Git;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Triggers.Manual;

/// <summary>Finds the commit that a manual pipeline builds.</summary>
internal static class ManualCommit
{
    public static async Task<Commit> FindAsync(
        GitStore store,
        Repository repository,
        PipelineOptions options,
        CancellationToken cancel)
    {
        var name = options.Ref
            ?? Commit.BranchPrefix + (options.Branch is [_, ..] branch ? branch : repository.DefaultBranch);
        var what = name.Split('/', 3) switch
        {
            ["refs", "heads", var rest] => $"branch {DiagnosticText.Quote(rest)}",
            ["refs", "tags", var rest] => $"tag {DiagnosticText.Quote(rest)}",
            _ => throw Errors.Invalid("the ref must be refs/heads/NAME or refs/tags/NAME"),
        };
        var newest = await store.FindCommitAsync(repository.Id, name, name, cancel)
            ?? throw Errors.NotFound(what);
        if (options.Commit is not [_, ..] hash)
        {
            return newest;
        }

        // A commit that is not on the branch must not get the branch's secrets and caches.
        if (await store.FindCommitAsync(repository.Id, hash, name, cancel) is { } commit)
        {
            var question = store.Git(repository.Id, "merge-base", "--is-ancestor", commit.Sha, newest.Sha);
            if (await question.TryReadAsync(cancel) is not null)
            {
                return commit;
            }
        }

        throw Errors.NotFound($"commit {DiagnosticText.Quote(hash)} in the {what}");
    }
}
