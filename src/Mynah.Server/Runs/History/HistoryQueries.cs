using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Runs.History;

internal static class HistoryQueries
{
    /// <summary>Returns results newest first. An empty branch means all branches.</summary>
    public static async Task<List<PipelineResult>> ResultsAsync(
        this DbConnection db,
        long repository,
        string branch,
        int limit)
    {
        const string Results = "SELECT number, status, created, started, finished FROM pipelines";
        var pipelines = branch.Length == 0
            ? await db.QueryAsync<Pipeline>(
                $"{Results} WHERE repository_id = @repository ORDER BY number DESC LIMIT @limit",
                new { repository, limit })
            : await db.QueryAsync<Pipeline>(
                $"{Results} WHERE repository_id = @repository AND branch = @branch ORDER BY number DESC LIMIT @limit",
                new { repository, branch, limit });
        return [.. pipelines.Select(ResultOf)];
    }

    private static PipelineResult ResultOf(Pipeline pipeline) =>
        new(pipeline.Number, pipeline.Status, pipeline.Created / 1000, pipeline.Finished - pipeline.Started);
}
