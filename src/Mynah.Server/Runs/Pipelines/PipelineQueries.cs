using Mynah.Pipelines.Plans;

namespace Mynah.Server.Runs.Pipelines;

internal static class PipelineQueries
{
    /// <summary>
    /// The tail of a paged query that defines repository ids as <c>own</c>. Returns those repositories' pipelines,
    /// newest first, and reads at most offset + limit pipelines of each repository.
    /// </summary>
    public const string NewestOfOwn = """
        SELECT * FROM pipelines WHERE id IN (
          SELECT pipelines.id FROM own CROSS JOIN pipelines
          WHERE repository_id = own.id AND number > COALESCE(
            (SELECT number FROM pipelines WHERE repository_id = own.id
              ORDER BY number DESC LIMIT 1 OFFSET @Offset + @Limit),
            0)
          ORDER BY pipelines.id DESC LIMIT @Limit OFFSET @Offset)
        ORDER BY id DESC
        """;

    public static Task<Pipeline?> FindPipelineAsync(this DbConnection db, long id) =>
        db.QuerySingleOrDefaultAsync<Pipeline>("SELECT * FROM pipelines WHERE id = @id", new { id });

    public static Task<Pipeline?> FindPipelineAsync(this DbConnection db, long repository, long number) =>
        db.QuerySingleOrDefaultAsync<Pipeline>(
            "SELECT * FROM pipelines WHERE repository_id = @repository AND number = @number",
            new { repository, number });

    /// <summary>Returns the branch's newest pipeline, ignoring pull requests that target the branch.</summary>
    public static Task<Pipeline?> LatestPipelineAsync(this DbConnection db, long repository, string branch) =>
        db.QueryFirstOrDefaultAsync<Pipeline>(
            """
            SELECT * FROM pipelines WHERE repository_id = @repository AND branch = @branch AND ref = @fullName
            ORDER BY number DESC LIMIT 1
            """,
            new { repository, branch, fullName = "refs/heads/" + branch });

    /// <summary>Returns the pipeline's plan without its steps.</summary>
    public static Task<Plan> OutlineAsync(this DbConnection db, Pipeline pipeline) =>
        OutlineCache.LoadAsync(db, pipeline);

    public static async Task<PipelineRows> RowsOfAsync(this DbConnection db, Pipeline pipeline) =>
        new(pipeline, await db.OutlineAsync(pipeline), await db.WorkflowsAsync(pipeline.Id));

    public static Task<byte[]?> SealedValuesAsync(this DbConnection db, long pipeline) =>
        db.ExecuteScalarAsync<byte[]?>(
            "SELECT sealed_values FROM pipeline_plans WHERE pipeline_id = @pipeline",
            new { pipeline });

    public static Task<WorkflowRow?> FindWorkflowAsync(this DbConnection db, long id) =>
        db.QuerySingleOrDefaultAsync<WorkflowRow>("SELECT * FROM workflows WHERE id = @id", new { id });

    public static Task<WorkflowRow?> FindWorkflowAsync(this DbConnection db, long pipeline, int position) =>
        db.QuerySingleOrDefaultAsync<WorkflowRow>(
            "SELECT * FROM workflows WHERE pipeline_id = @pipeline AND position = @position",
            new { pipeline, position });

    /// <summary>Returns the rows in the plan's order.</summary>
    public static async Task<List<WorkflowRow>> WorkflowsAsync(this DbConnection db, long pipeline) =>
    [
        .. await db.QueryAsync<WorkflowRow>(
            "SELECT * FROM workflows WHERE pipeline_id = @pipeline ORDER BY position",
            new { pipeline }),
    ];

    /// <summary>Returns the rows in the plan's order.</summary>
    public static async Task<List<StepRow>> StepsOfWorkflowAsync(this DbConnection db, long workflow) =>
    [
        .. await db.QueryAsync<StepRow>(
            "SELECT * FROM steps WHERE workflow_id = @workflow ORDER BY position",
            new { workflow }),
    ];

    /// <summary>The positions of a workflow's steps whose artifacts are stored, in order.</summary>
    public static async Task<List<int>> StepsWithArtifactsAsync(DbConnection db, long workflow) =>
    [
        .. await db.QueryAsync<int>(
            """
            SELECT position FROM steps JOIN artifacts ON step_id = steps.id
            WHERE workflow_id = @workflow ORDER BY position
            """,
            new { workflow }),
    ];

    public static Task<IEnumerable<StepRow>> StepsOfPipelineAsync(this DbConnection db, long pipeline) =>
        db.QueryAsync<StepRow>(
            """
            SELECT steps.* FROM workflows JOIN steps ON steps.workflow_id = workflows.id
            WHERE pipeline_id = @pipeline ORDER BY steps.id
            """,
            new { pipeline });

    public static Task<StepRow?> FindStepAsync(this DbConnection db, long pipeline, long id) =>
        db.QuerySingleOrDefaultAsync<StepRow>(
            """
            SELECT steps.* FROM steps JOIN workflows ON workflows.id = steps.workflow_id
            WHERE steps.id = @id AND pipeline_id = @pipeline
            """,
            new { id, pipeline });
}
