using System.Data.Common;
using Mynah.Pipelines.Triggers;
using Mynah.Protocol.Api;
using Mynah.Server.Data;
using Repository = Mynah.Server.Repositories.Repository;

namespace Mynah.Server.Forges.Hooks;

/// <summary>Decides which of a forge's events wait for approval. Nothing that a commit says has a part in it.</summary>
internal static class ApprovalPolicy
{
    public static bool IsRequired(Repository repository, ForgeEvent news) => repository.RequireApproval switch
    {
        ApprovalMode.None => false,
        ApprovalMode.Forks => news.IsFork,
        ApprovalMode.PullRequests => news.PullRequest is not null,
        _ => true,
    };

    public static async Task<bool> MustWaitAsync(
        this DbConnection db,
        Repository repository,
        ForgeEvent news,
        Commit commit)
    {
        if (!IsRequired(repository, news) || IsVouchedFor(repository, news))
        {
            return false;
        }

        return news.PullRequest is null || await db.ExecuteScalarAsync<long>(
            """
            SELECT COUNT(*) FROM cleared_commits
            WHERE repository_id = @Id AND ref = @Ref AND branch = @Branch AND sha = @Sha
            """,
            new { repository.Id, commit.Ref, commit.Branch, commit.Sha }) == 0;
    }

    /// <summary>Later events of the pull request need no approval while it has this commit and this target.</summary>
    public static Task ClearAsync(this Transaction transaction, long repository, Commit commit) =>
        transaction.Db.ExecuteAsync(
            """
            INSERT INTO cleared_commits (repository_id, ref, branch, sha) VALUES (@repository, @Ref, @Branch, @Sha)
            ON CONFLICT (repository_id, ref, branch, sha) DO NOTHING
            """,
            new { repository, commit.Ref, commit.Branch, commit.Sha });

    /// <summary>
    /// By a sender who needs no approval, and who brought the commit. Labelling, closing, reopening or updating a
    /// stranger's pull request says nothing about the code in it.
    /// </summary>
    private static bool IsVouchedFor(Repository repository, ForgeEvent news) =>
        news.Sender.Length > 0
        && repository.ApprovalAllowedUsers.Split(',').Contains(news.Sender, StringComparer.OrdinalIgnoreCase)
        && (news.PullRequest is null
            || (news.Kind == EventKind.PullRequest && (!news.IsFork || news.Author == news.Sender)));
}
