using Mynah.Server.Forges.Calls;
using Mynah.Server.Forges.Hooks;
using Mynah.Server.Forges.Links;
using Mynah.Server.Forges.Statuses;
using Mynah.Server.Forges.Users;
using Mynah.Server.Runs.Creation;
using Mynah.Server.Runs.Lifecycle;

namespace Mynah.Server.Forges;

/// <summary>GitHub, Gitea, Forgejo and GitLab: their users, repositories, hooks and statuses.</summary>
internal sealed class ForgesFeature : Feature
{
    public override void AddServices(IServiceCollection services) => services
        .AddSingleton<ForgeStore>()
        .AddSingleton<ForgeHttp>()
        .AddSingleton<OAuth>()
        .AddSingleton<ForgeSessions>()
        .AddSingleton<ForgeSignInRoutes>()
        .AddSingleton<AccountLinker>()
        .AddSingleton<AccountSync>()
        .AddSingleton<ForgeMirror>()
        .AddSingleton<AgentAccess>()
        .AddSingleton<ForgeRepositories>()
        .AddSingleton<Webhooks>()
        .AddSingleton<HookRoutes>()
        .AddSingleton<EventRequests>()
        .AddHostedService<SyncTicker>()
        .AddHostedService<HookInbox>()
        .AddHostedService<StatusOutbox>();

    public override void Subscribe(ChangeHandlers handlers)
    {
        handlers.Subscribe<RunChanged>(StatusQueue.ReportAsync);
        handlers.Subscribe<PipelineStored>(StatusQueue.ReportConfigAsync);
    }

    public override Task PrepareAsync(IServiceProvider services) =>
        services.GetRequiredService<ForgeStore>().ConfigureAsync();

    public override void MapRoutes(IEndpointRouteBuilder routes)
    {
        ForgeRoutes.Map(routes);
        AccountRoutes.Map(routes);
        LinkRoutes.Map(routes);
    }
}
