using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Triggers;
using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Forges.Links;
using Mynah.Server.Git;
using Mynah.Server.Runs.Creation;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Forges.Hooks;

/// <summary>
/// Builds the pipeline request for a forge event. The commit and the changed files are read from git, because webhooks
/// truncate their lists. The caller must have fetched the branches and tags.
/// </summary>
internal sealed class EventRequests(Database database, GitStore store, ForgeMirror mirror, ChangedFiles changes)
{
    /// <exception cref="DomainException">The commit does not exist.</exception>
    public async Task<PipelineRequest> ForAsync(Repository repository, ForgeEvent news, CancellationToken cancel)
    {
        var kind = news.Kind!.Value;
        var commit = await FindAsync(repository, news, cancel);
        var forge = await database.ReadAsync(db => db.ForgeAsync(repository.ForgeId ?? 0));
        var pull = news.PullRequest is { } sent ? sent with { IsBuiltMerged = forge.MergesPullRequests } : null;
        commit = commit with
        {
            // The ref is named as in Woodpecker. The commit is still the head, and the clone step merges it.
            Ref = pull is { IsBuiltMerged: true } ? $"refs/pull/{pull.Number}/merge" : commit.Ref,
            Branch = news.PullRequest?.TargetBranch ?? (kind == EventKind.Release ? news.Branch : commit.Branch),
            Message = kind != EventKind.Release && news.Title.Length > 0 ? news.Title : commit.Message,

            // Use the forge's login, because anybody can put any name into a commit.
            Author = news.Author.Length > 0 ? news.Author : news.Sender,
            AuthorAvatar = news.Author is "" || news.Author == news.Sender ? news.Avatar : "",
        };
        return new PipelineRequest(repository, kind, commit)
        {
            Sender = news.Sender,
            ChangedFiles = await ChangedAsync(repository, news, commit, cancel),
            PullRequest = pull is null ? null : pull with { Title = news.Title },
            IsFork = news.IsFork,
            IsHeld = await database.ReadAsync(db => ApprovalPolicy.MustWaitAsync(db, repository, news, commit)),
            DeployTarget = news.DeployTarget,
            DeployTask = news.DeployTask,
            ForgeDetails = new ForgeDetails
            {
                Url = news.Url,
                Avatar = news.Avatar,
                Reasons = news.Reasons,
                ReleaseTitle = kind == EventKind.Release ? news.Title : "",
                IsPrerelease = news.IsPrerelease,
                DeploymentId = news.DeploymentId,
            },
        };
    }

    private async Task<Commit> FindAsync(Repository repository, ForgeEvent news, CancellationToken cancel)
    {
        // Only a release may omit the commit. A pull request's ref can move after the approval check of its webhook.
        var revision = BareRepository.IsHash(news.Sha) ? news.Sha
            : news.Kind == EventKind.Release ? news.Ref
            : throw Errors.Invalid("the hook names no commit");
        var commit = await store.FindCommitAsync(repository.Id, revision, news.Ref, cancel);
        string[] refspecs = news switch
        {
            { PullRequest: not null } => [$"+{news.Ref}:{news.Ref}", revision],
            { Kind: EventKind.Push or EventKind.Tag } => [revision],
            _ => [],
        };
        foreach (var refspec in refspecs.TakeWhile(_ => commit is null))
        {
            try
            {
                // The last refspec is the hash, in case a force-push has removed the commit from its ref.
                await mirror.FetchAsync(repository, refspec, cancel);
                commit = await store.FindCommitAsync(repository.Id, revision, news.Ref, cancel);
            }
            catch (GitException error) when (IsAboutTheCommit(error))
            {
                // The next refspec may find the commit.
            }
        }

        _ = commit ?? throw Errors.NotFound($"commit for {DiagnosticText.Quote(revision)} on the forge");
        return news.Kind == EventKind.Deployment ? await PlaceAsync(repository, commit, cancel) : commit;
    }

    /// <summary>
    /// Whether the error concerns only this commit, such as an oversized fork. Such an error must not block the
    /// repository's other events.
    /// </summary>
    private static bool IsAboutTheCommit(GitException error) => error.IsRefusal
        || error.Message.Contains("couldn't find remote ref")
        || error.Message.Contains("not our ref")
        || error.Message.Contains("unadvertised object")
        || error.Message.Contains("index-pack failed");

    /// <summary>Finds a ref that contains the commit. A deployment may name a branch, a tag or just a commit.</summary>
    private async Task<Commit> PlaceAsync(Repository repository, Commit commit, CancellationToken cancel)
    {
        string[] question = ["for-each-ref", "--format=%(refname)", "--contains", commit.Sha];
        var holders = await store.Git(repository.Id, [.. question, "refs/heads", "refs/tags"]).ReadAsync(cancel);
        string[] preferred =
        [
            commit.Ref, Commit.BranchPrefix + commit.Ref, Commit.TagPrefix + commit.Ref,
            Commit.BranchPrefix + repository.DefaultBranch,
        ];
        var all = holders.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var name = preferred.FirstOrDefault(all.Contains) ?? all.FirstOrDefault()
            ?? throw Errors.NotFound($"branch or tag with the commit {commit.Sha}, so it is not deployed");
        return await store.FindCommitAsync(repository.Id, commit.Sha, name, cancel) ?? commit;
    }

    private async Task<IReadOnlyList<string>> ChangedAsync(
        Repository repository,
        ForgeEvent news,
        Commit commit,
        CancellationToken cancel)
    {
        async Task<string?> ShaAsync(string revision) =>
            (await store.FindCommitAsync(repository.Id, revision, revision, cancel))?.Sha;

        if (news.PullRequest is not null)
        {
            return await ShaAsync(Commit.BranchPrefix + commit.Branch) is { } target
                ? await changes.ProposedAsync(repository.Id, target, commit.Sha, cancel)
                : [];
        }

        if (news.Kind != EventKind.Push)
        {
            return [];
        }

        var isTrunk = commit.Branch == repository.DefaultBranch;
        var trunk = isTrunk ? null : await ShaAsync(Commit.BranchPrefix + repository.DefaultBranch);
        return await changes.FindAsync(
            repository.Id,
            news.Before is [_, ..] ? news.Before : null,
            commit.Sha,
            trunk,
            cancel);
    }
}
