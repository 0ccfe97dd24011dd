using Mynah.Protocol.Agents;
using Mynah.Protocol.Api;
using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Groups;
using Mynah.Server.Hosting;

namespace Mynah.Server.Agents;

internal sealed class AgentsFeature : Feature
{
    private const string One = "/{agent_id:long}";

    public override void AddServices(IServiceCollection services) => services
        .AddSingleton<AgentRegistry>()
        .AddSingleton<AgentGateway>()
        .AddSingleton<AgentAdminRoutes>()
        .AddSingleton<ConnectedAgents>()
        .AddSingleton<JournalStore>()
        .AddSingleton<Leases>()
        .AddSingleton<SessionServices>()
        .AddHostedService<DisconnectedAgents>();

    public override async Task PrepareAsync(IServiceProvider services)
    {
        if (await services.GetRequiredService<Database>().PeersAsync() is { Count: 0 })
        {
            await services.GetRequiredService<AgentRegistry>().WithdrawAllAsync();
        }
    }

    public override void MapRoutes(IEndpointRouteBuilder routes)
    {
        routes.MapGet(AgentRoutes.Connect, (HttpContext context, AgentGateway gateway) => gateway.ConnectAsync(context))
            .Allow(Audience.CheckedByHandler)
            .ExcludeFromDescription();

        var register = routes.ServiceProvider.GetRequiredService<AgentAdminRoutes>();
        var all = routes.MapGroup("/api/agents").Allow(Audience.Administrators);
        all.MapGet("", (Page page) => register.ListAsync(organisation: null, page));
        all.MapPost("", (Caller caller, AgentPatch? patch) => register.CreateAsync(caller, organisation: null, patch));
        MapOne(all, register);

        var own = routes.MapGroup("/api/orgs/{org_id:long}/agents").Allow(Audience.GroupAdministrators);
        own.MapGet("", (Group group, Page page) => register.ListAsync(group, page));
        own.MapPost("", (Caller caller, Group group, AgentPatch? patch) => register.CreateAsync(caller, group, patch));
        MapOne(own, register);
    }

    private static void MapOne(RouteGroupBuilder agents, AgentAdminRoutes register)
    {
        agents.MapGet(One, register.GetAsync);
        agents.MapGet(One + "/tasks", register.TasksAsync);
        agents.MapPatch(One, register.ChangeAsync);
        agents.MapDelete(One, register.DeleteAsync);
    }
}
