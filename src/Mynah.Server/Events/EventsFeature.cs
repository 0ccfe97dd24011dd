using Mynah.Protocol.Api;
using Mynah.Server.Access;
using Mynah.Server.Hosting;

namespace Mynah.Server.Events;

/// <summary>What is going on across repositories.</summary>
internal sealed class EventsFeature : Feature
{
    public override void AddServices(IServiceCollection services) => services.AddSingleton<LiveEvents>();

    public override void MapRoutes(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/user/feed", Feed.ListAsync).Allow(Audience.Users);
        routes.MapGet("/api/stream/events", FollowAsync)
            .Allow(Audience.Anyone)
            .Produces<PipelineEvent>(contentType: "text/event-stream");
    }

    private static Task FollowAsync(HttpContext context, Caller caller, LiveEvents events) =>
        events.FollowAsync(context, caller);
}
