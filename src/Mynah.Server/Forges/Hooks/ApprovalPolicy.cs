using Mynah.Pipelines.Triggers;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Forges.Hooks;

/// <summary>Decides which forge events need approval. A commit's content never affects the decision.</summary>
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
        DbConnection db,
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

    /// <summary>
    /// Whether the sender is exempt from approval and also supplied the commit. Labelling, closing, reopening or
    /// updating someone else's pull request does not approve its code.
    /// </summary>
    private static bool IsVouchedFor(Repository repository, ForgeEvent news) =>
        news.Sender.Length > 0
        && repository.ApprovalAllowedUsers.Split(',').Contains(news.Sender, StringComparer.OrdinalIgnoreCase)
        && (news.PullRequest is null
            || (news.Kind == EventKind.PullRequest && (!news.IsFork || news.Author == news.Sender)));
}
