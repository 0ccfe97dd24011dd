using Microsoft.AspNetCore.Http.HttpResults;
using Mynah.Protocol.Api;
using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Git;
using Mynah.Server.Hosting;
using Mynah.Server.Logs;
using Mynah.Server.Pipelines;
using Mynah.Server.Repositories;

namespace Mynah.Server.Retention;

/// <summary>Deleting what builds leave behind, by age and on request.</summary>
internal sealed class RetentionFeature : Feature
{
    public override void AddServices(IServiceCollection services) => services
        .AddHostedService<CacheEviction>()
        .AddHostedService<Expiry>()
        .AddHostedService<OrphanSearch>()
        .AddHostedService<BlobSweeper>();

    public override void MapRoutes(IEndpointRouteBuilder routes)
    {
        routes.MapDelete(PipelinesFeature.One, DeletePipelineAsync).Allow(Audience.RepositoryAdministrators);
        routes.MapDelete("/api/repos/{repo_id:long}/logs/{pipeline_number}", DeleteLogsAsync)
            .Allow(Audience.RepositoryWriters);
        routes.MapDelete(LogsFeature.OfStep, DeleteStepLogAsync).Allow(Audience.RepositoryWriters);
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
            await transaction.DiscardPipelineAsync(pipeline.Id);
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
                await DeleteLogAsync(transaction, pipeline, step);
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
            await DeleteLogAsync(transaction, pipeline, step);
            await transaction.AuditAsync(caller.Name, "log.delete", Subject(repository, pipeline), $"step {step.Name}");
        });
        return TypedResults.NoContent();
    }

    private static async Task DeleteLogAsync(Transaction transaction, Pipeline pipeline, StepRow step)
    {
        await transaction.DiscardStepLogAsync(step.Id);
        await transaction.Db.ExecuteAsync("UPDATE steps SET log_deleted = TRUE WHERE id = @Id", new { step.Id });
        transaction.Notify(Topic.Pipeline, pipeline.Id);
    }

    /// <summary>What has ended never starts again, so this need not be in the transaction.</summary>
    private static void RequireEnded(string what, RunState state)
    {
        if (!state.HasEnded())
        {
            throw new ApiException(
                StatusCodes.Status422UnprocessableEntity,
                $"the {what} is {state.Name()}; wait for its end, or cancel it");
        }
    }

    private static string Subject(Repository repository, Pipeline pipeline) =>
        $"{repository.FullName} #{pipeline.Number}";
}
