using Microsoft.AspNetCore.Http.Features;
using Mynah.Protocol.Agents;
using Mynah.Server.Access;
using Mynah.Server.Hosting;

namespace Mynah.Server.Archives;

/// <summary>Caches and artifacts, as agents save and fetch them.</summary>
internal sealed class ArchivesFeature : Feature
{
    public override void MapRoutes(IEndpointRouteBuilder routes)
    {
        var agent = routes.MapGroup("/api/agent/workflows/{workflow_id:long}")
            .Allow(Audience.LeaseHolder)
            .ExcludeFromDescription();
        agent.MapGet("/blobs", async (WorkflowBlobs blobs, string prefix, CancellationToken cancel) =>
            TypedResults.Json(await blobs.ListAsync(prefix, cancel), AgentJson.Default.ListBlobListing));
        agent.MapGet("/blob", async (WorkflowBlobs blobs, string name, CancellationToken cancel) =>
            TypedResults.Stream(await blobs.OpenAsync(name, cancel) ?? throw ApiException.NotFound("such blob")));
        agent.MapPut("/blob", StoreAsync);
        agent.MapDelete("/blob", (WorkflowBlobs blobs, string name, CancellationToken cancel) =>
            blobs.DeleteAsync(name, cancel));
    }

    private static async Task StoreAsync(HttpContext context, WorkflowBlobs blobs, string name, ServerOptions options)
    {
        const string What = "the archive";
        var cancel = context.RequestAborted;
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = null;
        if (context.Request.ContentLength > options.MaxArchiveBytes)
        {
            throw ApiException.TooLarge(What, options.MaxArchiveBytes);
        }

        Task<long> CopyAsync(Stream blob) =>
            Bodies.CopyAsync(context.Request.Body, blob, options.MaxArchiveBytes, What, cancel);

        if (!await blobs.CreateAsync(name, CopyAsync, cancel))
        {
            throw ApiException.Conflict("the name is taken");
        }
    }
}
