using Mynah.Server.Dispatch.Agents;
using Mynah.Server.Dispatch.Archives;
using Mynah.Server.Dispatch.Identity;
using Mynah.Server.Dispatch.Jobs;
using Mynah.Server.Dispatch.Queue;

namespace Mynah.Server.Dispatch;

/// <summary>Gives queued workflows to agents, and stores what the agents report.</summary>
internal sealed class DispatchFeature : Feature
{
    public override void AddServices(IServiceCollection services) => services
        .AddSingleton<AgentRegistry>()
        .AddSingleton<AgentSocketRoutes>()
        .AddSingleton<AgentAdminRoutes>()
        .AddSingleton<ConnectedAgents>()
        .AddSingleton<JournalStore>()
        .AddSingleton<Leases>()
        .AddSingleton<SessionServices>()
        .AddSingleton<JobBuilder>()
        .AddSingleton<JobSources>()
        .AddSingleton<StepCredentials>()
        .AddSingleton<SigningKeys>()
        .AddSingleton<TokenIssuer>()
        .AddHostedService<DisconnectedAgents>()
        .AddHostedService<Dispatcher>()
        .AddHostedService<Deadlines>();

    public override async Task PrepareAsync(IServiceProvider services)
    {
        if (await services.GetRequiredService<Database>().PeersAsync() is { Count: 0 })
        {
            await services.GetRequiredService<AgentRegistry>().WithdrawAllAsync();
        }
    }

    public override void MapRoutes(IEndpointRouteBuilder routes)
    {
        QueueRoutes.Map(routes);
        ArchiveRoutes.Map(routes);
        IdentityRoutes.Map(routes);
        routes.ServiceProvider.GetRequiredService<AgentSocketRoutes>().Map(routes);
        routes.ServiceProvider.GetRequiredService<AgentAdminRoutes>().Map(routes);
    }
}
