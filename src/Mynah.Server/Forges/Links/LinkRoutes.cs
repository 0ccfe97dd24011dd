using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Forges.Queues;
using Mynah.Server.Forges.Users;

namespace Mynah.Server.Forges.Links;

/// <summary>The routes for a repository's pull requests and the state of its link to a forge.</summary>
internal static class LinkRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        var one = routes.MapGroup("/api/repos/{repo_id:long}");
        one.MapGet("/pull_requests", PullRequestsAsync).Allow(Audience.RepositoryReaders);
        one.MapGet("/forge", DescribeAsync).Allow(Audience.RepositoryAdministrators);
    }

    /// <summary>
    /// Anonymous visitors get an empty list, or they could exhaust the keeper's rate limit and delay statuses.
    /// </summary>
    private static async Task<List<PullRequestInfo>> PullRequestsAsync(
        Caller caller,
        Repository repository,
        Page page,
        Database database,
        ForgeSessions sessions,
        CancellationToken cancel)
    {
        if (repository.Source != SourceKind.Forge || caller.User is null)
        {
            return [];
        }

        var session = (await database.ReadAsync(db => db.AccountsOfAsync(caller.UserId)))
            .Find(one => one.ForgeId == repository.ForgeId && one.SealedTokens is not null) is { } own
            ? await sessions.OpenAsync(own, cancel)
            : await sessions.OpenAsync(repository, cancel);
        return await session.Driver.PullRequestsAsync(session.Api, repository, page);
    }

    private static Task<ForgeLinkInfo> DescribeAsync(Repository repository, Database database) =>
        database.ReadAsync(async db =>
        {
            if (repository.Source != SourceKind.Forge)
            {
                throw Errors.NotFound($"forge: {repository.FullName} is on none");
            }

            return new ForgeLinkInfo(
                (await db.FindKeeperAsync(repository))?.Login ?? "",
                await db.ExecuteScalarAsync<long>(
                    "SELECT COUNT(*) FROM forge_events WHERE repository_id = @Id AND event_json IS NOT NULL",
                    new { repository.Id }),
                await ForgeQueueQueries.LastErrorAsync(db, repository, ForgeQueue.Events),
                await db.ExecuteScalarAsync<long>(
                    "SELECT COUNT(*) FROM forge_statuses WHERE repository_id = @Id",
                    new { repository.Id }),
                await ForgeQueueQueries.LastErrorAsync(db, repository, ForgeQueue.Statuses));
        });
}
