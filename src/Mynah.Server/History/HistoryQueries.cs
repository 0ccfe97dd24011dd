using System.Data.Common;
using Mynah.Protocol.Api;
using Mynah.Server.Pipelines;

namespace Mynah.Server.History;

internal static class HistoryQueries
{
    /// <summary>The newest first. An empty branch means all.</summary>
    public static async Task<List<PipelineResult>> ResultsAsync(
        this DbConnection db,
        long repository,
        string branch,
        int limit)
    {
        var pipelines = await db.QueryAsync<Pipeline>(
            """
            SELECT number, status, created, started, finished FROM pipelines
            WHERE repository_id = @repository AND (@branch = '' OR branch = @branch)
            ORDER BY number DESC LIMIT @limit
            """,
            new { repository, branch, limit });
        return [.. pipelines.Select(ResultOf)];
    }

    private static PipelineResult ResultOf(Pipeline pipeline) =>
        new(pipeline.Number, pipeline.Status, pipeline.Created / 1000, pipeline.Finished - pipeline.Started);
}
