using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Forges.Calls;
using Mynah.Server.Forges.Hooks;
using Mynah.Server.Forges.Links;
using Mynah.Server.Forges.Statuses;
using Mynah.Server.Forges.Users;
using Mynah.Server.Hosting;
using Mynah.Server.Runs;

namespace Mynah.Server.Forges;

/// <summary>GitHub, Gitea, Forgejo and GitLab: their users, repositories, hooks and statuses.</summary>
internal sealed class ForgesFeature : Feature
{
    public override void AddServices(IServiceCollection services) => services
        .AddSingleton<ForgeStore>()
        .AddSingleton<ForgeHttp>()
        .AddSingleton<OAuth>()
        .AddSingleton<ForgeSessions>()
        .AddSingleton<ForgeSignIn>()
        .AddSingleton<AccountLinker>()
        .AddSingleton<AccountSync>()
        .AddSingleton<ForgeMirror>()
        .AddSingleton<AgentAccess>()
        .AddSingleton<ForgeRepositories>()
        .AddSingleton<Webhooks>()
        .AddSingleton<HookReceiver>()
        .AddSingleton<EventRequests>()
        .AddHostedService<SyncTicker>()
        .AddHostedService<HookInbox>()
        .AddHostedService<StatusOutbox>();

    public override void Subscribe(ChangeHandlers handlers) => handlers.Subscribe<RunChanged>(StatusQueue.ReportAsync);

    public override Task PrepareAsync(IServiceProvider services) =>
        services.GetRequiredService<ForgeStore>().ConfigureAsync();

    public override void MapRoutes(IEndpointRouteBuilder routes)
    {
        const string One = "/api/forges/{forge_id:long}";
        var register = routes.ServiceProvider.GetRequiredService<ForgeStore>();
        routes.MapGet("/api/forges", register.ListAsync).Allow(Audience.Anyone);
        routes.MapGet(One, register.GetAsync).Allow(Audience.Anyone);
        routes.MapPost("/api/forges", register.AddAsync).Allow(Audience.Administrators);
        routes.MapPatch(One, register.ChangeAsync).Allow(Audience.Administrators);
        routes.MapDelete(One, register.DeleteAsync).Allow(Audience.Administrators);

        AccountRoutes.Map(routes);
        LinkRoutes.Map(routes);
    }
}
