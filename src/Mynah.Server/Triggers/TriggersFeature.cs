using Mynah.Server.Triggers.Cron;
using Mynah.Server.Triggers.DirectRuns;
using Mynah.Server.Triggers.Manual;
using Mynah.Server.Triggers.Pushes;
using Mynah.Server.Triggers.Remotes;

namespace Mynah.Server.Triggers;

/// <summary>Starts pipelines from pushes, polling, cron and user requests, but not from forge webhooks.</summary>
internal sealed class TriggersFeature : Feature
{
    public override void AddServices(IServiceCollection services) => services
        .AddSingleton<RefWatcher>()
        .AddSingleton<GitAuthorizer>()
        .AddSingleton<PushReceiver>()
        .AddSingleton<SmartHttpRoutes>()
        .AddSingleton<LfsRoutes>()
        .AddSingleton<RemoteFetcher>()
        .AddSingleton<RemoteSources>()
        .AddSingleton<CronRequests>()
        .AddSingleton<ManualRunRoutes>()
        .AddSingleton<DirectRepositories>()
        .AddSingleton<DirectRunStarter>()
        .AddHostedService<PushRecovery>()
        .AddHostedService<Poller>()
        .AddHostedService<CronTicker>();

    public override void MapRoutes(IEndpointRouteBuilder routes)
    {
        GitRoutes.Map(routes);
        RemoteRoutes.Map(routes);
        CronRoutes.Map(routes);
        DirectRunRoutes.Map(routes);
        routes.ServiceProvider.GetRequiredService<ManualRunRoutes>().Map(routes);
    }
}
