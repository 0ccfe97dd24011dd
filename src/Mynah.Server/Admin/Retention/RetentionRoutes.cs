using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Git;
using Mynah.Server.Runs.Logs;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Admin.Retention;

/// <summary>The routes that delete pipelines and logs.</summary>
internal static class RetentionRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapDelete(PipelineRoutes.One, DeletePipelineAsync).Allow(Audience.RepositoryAdministrators);
        routes.MapDelete("/api/repos/{repo_id:long}/logs/{pipeline_number}", DeleteLogsAsync)
            .Allow(Audience.RepositoryWriters);
        routes.MapDelete(LogRoutes.OfStep, DeleteStepLogAsync).Allow(Audience.RepositoryWriters);
    }

    private static async Task<NoContent> DeletePipelineAsync(
        Repository repository,
        Caller caller,
        Pipeline pipeline,
        Database database,
        GitStore store)
    {
        RequireEnded("pipeline", pipeline.Status);
        await database.WriteAsync(async transaction =>
        {
            await PipelineCleanup.DeleteAsync(transaction, pipeline.Id);
            await transaction.AuditAsync(caller.Name, "pipeline.delete", Subject(repository, pipeline));
        });
        store.MarkWritten(repository.Id);
        return TypedResults.NoContent();
    }

    private static async Task<NoContent> DeleteLogsAsync(
        Repository repository,
        Caller caller,
        Pipeline pipeline,
        Database database)
    {
        RequireEnded("pipeline", pipeline.Status);
        await database.WriteAsync(async transaction =>
        {
            foreach (var step in await transaction.Db.StepsOfPipelineAsync(pipeline.Id))
            {
                await PipelineCleanup.DeleteLogAsync(transaction, pipeline.Id, step.Id);
            }

            await transaction.AuditAsync(caller.Name, "log.delete", Subject(repository, pipeline), "every step");
        });
        return TypedResults.NoContent();
    }

    private static async Task<NoContent> DeleteStepLogAsync(
        Repository repository,
        Caller caller,
        Pipeline pipeline,
        StepRow step,
        Database database)
    {
        RequireEnded("step", step.Status);
        await database.WriteAsync(async transaction =>
        {
            await PipelineCleanup.DeleteLogAsync(transaction, pipeline.Id, step.Id);
            await transaction.AuditAsync(caller.Name, "log.delete", Subject(repository, pipeline), $"step {step.Name}");
        });
        return TypedResults.NoContent();
    }

    /// <summary>A finished run never starts again, so this check need not be in the transaction.</summary>
    private static void RequireEnded(string what, RunState state)
    {
        if (!state.HasEnded())
        {
            throw Errors.Unprocessable(
                $"the {what} is {state.Name()}; wait for its end, or cancel it");
        }
    }

    private static string Subject(Repository repository, Pipeline pipeline) =>
        $"{repository.FullName} #{pipeline.Number}";
}
