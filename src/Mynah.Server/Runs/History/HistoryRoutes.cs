using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Runs.History;

/// <summary>The routes for a repository's recent results and a user's active pipelines.</summary>
internal static class HistoryRoutes
{
    private const int MaxResults = 500;

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/repos/{repo_id:long}/history", ListResultsAsync).Allow(Audience.RepositoryReaders);
        routes.MapGet("/api/user/active-pipelines", ListActiveAsync).Allow(Audience.Users);
    }

    private static Task<List<PipelineResult>> ListResultsAsync(
        Repository repository,
        string? branch,
        int? limit,
        Database database) => limit is < 1 or > MaxResults
        ? throw Errors.Invalid($"\"limit\" must be from 1 to {MaxResults}")
        : database.ReadAsync(db => db.ResultsAsync(repository.Id, branch ?? "", limit ?? MaxResults));

    /// <summary>Lists the unfinished pipelines of every repository that the caller may read, newest first.</summary>
    private static Task<List<FeedEntry>> ListActiveAsync(Caller caller, Page page, Database database) =>
        database.ReadAsync(async db =>
        {
            var pipelines = await db.QueryAsync<Pipeline>(
                AccessQueries.With + """
                SELECT * FROM pipelines WHERE finished IS NULL AND repository_id IN (SELECT id FROM readable)
                ORDER BY id DESC LIMIT @Limit OFFSET @Offset
                """,
                new { caller.UserId, caller.IsAdmin, page.Limit, page.Offset });
            var entries = new List<FeedEntry>();
            foreach (var pipeline in pipelines)
            {
                if (await db.FindRepositoryAsync(pipeline.RepositoryId) is { } repository)
                {
                    entries.Add(pipeline.ToInfo().ToFeedEntry(repository.Id, repository.FullName));
                }
            }

            return entries;
        });
}
