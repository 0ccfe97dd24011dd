using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Runs.History;

/// <summary>Lists the pipelines of repositories in which a user has a role. Visibility alone is not enough.</summary>
internal static class Feed
{
    private const string WithOwn = AccessQueries.With + """
        , own (id) AS (
          SELECT id FROM repositories
          WHERE source <> 'direct' AND (group_id IN (SELECT id FROM joined)
            OR id IN (SELECT repository_id FROM repository_members WHERE user_id = @UserId)))

        """;

    /// <summary>
    /// Lists pipelines newest first, or with <paramref name="latest"/> each repository's last pipeline, sorted by
    /// repository name.
    /// </summary>
    public static Task<List<FeedEntry>> ListAsync(Caller caller, Page page, bool? latest, Database database) =>
        database.ReadAsync(async db =>
        {
            var pipelines = latest == true
                ? await LastOfEachAsync(db, caller, page.IsAsked ? page : Page.Everything)
                : await NewestAsync(db, caller, page);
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

    private static Task<IEnumerable<Pipeline>> NewestAsync(DbConnection db, Caller caller, Page page) =>
        db.QueryAsync<Pipeline>(
            WithOwn + PipelineQueries.NewestOfOwn,
            new { caller.UserId, caller.IsAdmin, page.Limit, page.Offset });

    private static Task<IEnumerable<Pipeline>> LastOfEachAsync(DbConnection db, Caller caller, Page page) =>
        db.QueryAsync<Pipeline>(
            WithOwn + """
                SELECT pipelines.* FROM repositories JOIN pipelines ON pipelines.id = (
                  SELECT id FROM pipelines WHERE repository_id = repositories.id ORDER BY number DESC LIMIT 1)
                WHERE repositories.id IN (SELECT id FROM own) AND is_active
                ORDER BY name_key LIMIT @Limit OFFSET @Offset
                """,
            new { caller.UserId, caller.IsAdmin, page.Limit, page.Offset });
}
