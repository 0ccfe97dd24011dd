using System.Diagnostics;
using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Runs.History;

/// <summary>Streams pipeline changes to a client, checking the client's read access for each change.</summary>
internal sealed class EventRoutes(
    Database database,
    Signals signals,
    Authenticator authenticator,
    SessionCookie cookie,
    Site site)
{
    // Changes within this interval merge into one event, which bounds a busy pipeline's cost per client.
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(100);

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/user/feed", Feed.ListAsync).Allow(Audience.Users);
        routes.MapGet("/api/stream/events", FollowAsync)
            .Allow(Audience.Anyone)
            .Produces<PipelineEvent>(contentType: "text/event-stream");
    }

    private async Task FollowAsync(HttpContext context, Caller first)
    {
        using var changes = signals.Subscribe(Topic.Pipeline);
        using var stream = new EventStream(context);
        await stream.PingAsync();
        var silence = Stopwatch.StartNew();
        while (true)
        {
            var changed = await changes.WaitAsync(stream.PingInterval / 2, stream.Ended);

            // The caller is identified again, since the token may have been revoked or the user demoted.
            var caller = await authenticator.IdentifyAsync(
                BearerToken.Of(context.Request),
                cookie.Read(context.Request));
            if (first.User is not null && caller.User is null)
            {
                return;
            }

            foreach (var id in changed.Order())
            {
                if (await database.ReadAsync(db => DescribeAsync(db, caller, id)) is { } change)
                {
                    stream.Add(change);
                    await stream.FlushAsync();
                    silence.Restart();
                }
            }

            // Pings follow the clock, so changes hidden from this client neither trigger a ping nor delay one.
            if (silence.Elapsed >= stream.PingInterval)
            {
                await stream.PingAsync();
                silence.Restart();
            }

            await Task.Delay(Pause, stream.Ended);
        }
    }

    private async Task<PipelineEvent?> DescribeAsync(DbConnection db, Caller caller, long id)
    {
        if (await db.FindPipelineAsync(id) is not { } pipeline
            || await db.FindRepositoryAsync(pipeline.RepositoryId) is not { } repository
            || await db.RoleInAsync(caller, repository) < Role.Read)
        {
            return null;
        }

        return new PipelineEvent(repository.ToInfo(site), await db.DetailAsync(pipeline));
    }
}
