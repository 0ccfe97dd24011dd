namespace Mynah.Server.Runs.Creation;

/// <summary>A pipeline's position in a chain of pipelines that started each other by pushing.</summary>
/// <param name="RootId">The first pipeline, which no workflow started.</param>
/// <param name="Depth">1 for the first pipeline, 2 for the pipelines that it started, and so on.</param>
internal sealed record PipelineChain(long RootId, int Depth)
{
    public const int MaxDepth = 5;

    /// <summary>Bounds a chain that branches, as when every workflow of a matrix pushes a tag.</summary>
    public const int MaxPipelines = 100;

    /// <summary>Returns the chain position for pipelines that are started by this pipeline's push.</summary>
    public static async Task<PipelineChain> AfterAsync(DbConnection db, long pipeline) =>
        await db.QuerySingleOrDefaultAsync<PipelineChain>(
            "SELECT root_id, depth + 1 AS depth FROM chained_pipelines WHERE pipeline_id = @pipeline",
            new { pipeline })
        ?? new PipelineChain(pipeline, Depth: 2);

    /// <summary>Returns an error message if the chain has reached a limit, otherwise null.</summary>
    public async Task<string?> RefusalAsync(DbConnection db)
    {
        const string Remedy = "end the loop with a \"when\" filter or with [skip ci]";

        if (Depth > MaxDepth)
        {
            return $"this pipeline may not push: it is the last of {MaxDepth} in a row that started each other by "
                + $"pushing, which is the limit; {Remedy}";
        }

        var started = await db.ExecuteScalarAsync<long>(
            "SELECT COUNT(*) FROM chained_pipelines WHERE root_id = @RootId",
            new { RootId });
        return started < MaxPipelines
            ? null
            : $"this pipeline may not push: the pushes of its chain have started {started} pipelines, and the limit is "
                + $"{MaxPipelines}; {Remedy}";
    }

    public Task StoreAsync(Transaction transaction, long pipeline) => transaction.Db.ExecuteAsync(
        "INSERT INTO chained_pipelines (pipeline_id, root_id, depth) VALUES (@pipeline, @RootId, @Depth)",
        new { pipeline, RootId, Depth });
}
