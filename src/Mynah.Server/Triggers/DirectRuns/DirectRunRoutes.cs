using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Triggers.DirectRuns;

internal static class DirectRunRoutes
{
    private const string Runs = "/api/user/direct-runs";

    // Each event holds the whole pipeline, so changes that come in a burst are sent as one.
    private static readonly TimeSpan MinInterval = TimeSpan.FromMilliseconds(25);

    public static void Map(IEndpointRouteBuilder routes)
    {
        var own = routes.MapGroup("").Allow(Audience.Users);
        own.MapGet(Runs, ListAsync);
        own.MapPost(Runs, (Caller caller, DirectRunRequest request, DirectRunStarter runs, CancellationToken cancel) =>
            runs.StartAsync(caller, request, cancel));
        own.MapPost(Runs + "/repository", (Caller caller, DirectCheckout checkout, DirectRepositories repositories) =>
            repositories.EnsureAsync(caller, checkout));
        routes.MapGet("/api/stream/pipelines/{repo_id:long}/{pipeline_number}", FollowAsync)
            .Allow(Audience.RepositoryReaders)
            .Produces<string>(contentType: "text/event-stream");
    }

    /// <summary>Lists the caller's direct runs, newest first.</summary>
    private static Task<List<DirectRunListing>> ListAsync(Caller caller, Page page, Database database) =>
        database.ReadAsync(async db =>
        {
            var pipelines = await db.QueryAsync<Pipeline>(
                """
                WITH own (id) AS (
                  SELECT repositories.id FROM project_groups JOIN repositories ON group_id = project_groups.id
                  WHERE user_id = @Id AND source = 'direct')

                """ + PipelineQueries.NewestOfOwn,
                new { caller.User!.Id, page.Limit, page.Offset });
            var runs = new List<DirectRunListing>();
            foreach (var pipeline in pipelines)
            {
                if (await db.FindRepositoryAsync(pipeline.RepositoryId) is { } repository)
                {
                    runs.Add(new DirectRunListing(repository.Id, repository.FullName, pipeline.ToInfo()));
                }
            }

            return runs;
        });

    /// <summary>
    /// Streams the pipeline's state now and after each change, until the event "eof". Each event replaces the last.
    /// </summary>
    private static async Task FollowAsync(HttpContext context, Pipeline pipeline, Database database, Signals signals)
    {
        using var changes = signals.Subscribe(Topic.Pipeline, pipeline.Id);
        var outline = await database.ReadAsync(db => db.OutlineAsync(pipeline));
        using var stream = new EventStream(context);
        while (await database.ReadAsync(db => db.FindPipelineAsync(pipeline.Id)) is { } current)
        {
            stream.Add(await database.ReadAsync(db => RunProgress.ProgressAsync(db, current, outline)));
            if (current.Status.HasEnded())
            {
                break;
            }

            // The state is also resent when idle, to keep proxy connections open and wait reasons current.
            await stream.FlushAsync();
            await Task.Delay(MinInterval, stream.Ended);
            await changes.WaitAsync(stream.PingInterval, stream.Ended);
        }

        stream.Add("eof", "eof");
        await stream.FlushAsync();
    }
}
