using Mynah.Protocol.Agents;
using Mynah.Server.Directory.Access;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Dispatch.Archives;

/// <summary>The routes by which agents save and fetch caches and artifacts.</summary>
internal static class ArchiveRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        var agent = routes.MapGroup("/api/agent/workflows/{workflow_id:long}")
            .Allow(Audience.LeaseHolder)
            .ExcludeFromDescription();
        agent.MapGet("/blobs", async (WorkflowBlobs blobs, string prefix, CancellationToken cancel) =>
            TypedResults.Json(await blobs.ListAsync(prefix, cancel), AgentJson.Default.ListBlobListing));
        agent.MapGet("/blob", async (WorkflowBlobs blobs, string name, CancellationToken cancel) =>
            TypedResults.Stream(await blobs.OpenAsync(name, cancel) ?? throw Errors.NotFound("such blob")));
        agent.MapPut("/blob", StoreAsync);
        agent.MapDelete("/blob", (WorkflowBlobs blobs, string name, CancellationToken cancel) =>
            blobs.DeleteAsync(name, cancel));
    }

    private static async Task StoreAsync(HttpContext context, WorkflowBlobs blobs, string name, ServerOptions options)
    {
        const string What = "the archive";
        var cancel = context.RequestAborted;
        Bodies.SetLimit(context, null);
        if (context.Request.ContentLength > options.MaxArchiveBytes)
        {
            throw Errors.TooLarge(What, options.MaxArchiveBytes);
        }

        Task<long> CopyAsync(Stream blob) =>
            Bodies.CopyAsync(context.Request.Body, blob, options.MaxArchiveBytes, What, cancel);

        if (!await blobs.CreateAsync(name, CopyAsync, cancel))
        {
            throw Errors.Conflict("the name is taken");
        }
    }
}

internal sealed partial class WorkflowBlobs
{
    public static async ValueTask<WorkflowBlobs> BindAsync(HttpContext context)
    {
        var workflow = (await Caller.BindAsync(context)).Workflow!;
        var database = context.RequestServices.GetRequiredService<Database>();
        var pipeline = await database.ReadAsync(db => db.FindPipelineAsync(workflow.PipelineId));
        var blobs = context.RequestServices.GetRequiredService<IBlobStore>();
        return new WorkflowBlobs(workflow, pipeline ?? throw Errors.NotFound("such workflow"), database, blobs);
    }
}
