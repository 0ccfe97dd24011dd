using Microsoft.Extensions.Hosting;
using Mynah.Server.Directory.Access;
using Mynah.Server.Runs.Queue;

namespace Mynah.Server.Dispatch.Queue;

internal static class QueueRoutes
{
    // The wait is limited because rows that are deleted with their repository send no notice.
    private static readonly TimeSpan MaxWait = TimeSpan.FromSeconds(10);

    public static void Map(IEndpointRouteBuilder routes)
    {
        var database = routes.ServiceProvider.GetRequiredService<Database>();
        var api = routes.MapGroup("/api").Allow(Audience.Administrators);
        api.MapGet("/pipelines", () => database.ReadAsync(db => new QueueViews(db).PipelinesAsync()));
        api.MapGet("/queue/info", () => database.ReadAsync(db => new QueueViews(db).InfoAsync()));
        api.MapPost("/queue/pause", PauseAsync);
        api.MapPost("/queue/resume", ResumeAsync);
        api.MapGet("/queue/norunningpipelines", AwaitIdleAsync);
    }

    /// <summary>The pause is stored, so that it lasts through a restart.</summary>
    private static async Task<NoContent> PauseAsync(Caller caller, Database database)
    {
        await database.WriteAsync(async transaction =>
        {
            await Settings.SetAsync(transaction, QueueQueries.PausedSetting, "");
            await transaction.AuditAsync(caller.Name, "queue.pause", "the queue");
        });
        return TypedResults.NoContent();
    }

    private static async Task<NoContent> ResumeAsync(Caller caller, Database database)
    {
        await database.WriteAsync(async transaction =>
        {
            await Settings.DeleteAsync(transaction, QueueQueries.PausedSetting);
            await transaction.AuditAsync(caller.Name, "queue.resume", "the queue");
            transaction.Notify(Topic.Queue);
        });
        return TypedResults.NoContent();
    }

    /// <summary>Responds once no agent holds a workflow.</summary>
    private static async Task<NoContent> AwaitIdleAsync(
        HttpContext context,
        Database database,
        Signals signals,
        IHostApplicationLifetime lifetime)
    {
        await using var stopping = lifetime.ApplicationStopping.Register(context.Abort);
        using var changes = signals.Subscribe(Topic.Queue);
        while ((await database.ReadAsync(db => db.LoadsAsync())).Count > 0)
        {
            await changes.WaitAsync(MaxWait, context.RequestAborted);
        }

        return TypedResults.NoContent();
    }
}
