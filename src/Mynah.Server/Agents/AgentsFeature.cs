using Mynah.Protocol.Agents;
using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Hosting;

namespace Mynah.Server.Agents;

internal sealed class AgentsFeature : Feature
{
    public override void AddServices(IServiceCollection services) => services
        .AddSingleton<Admission>()
        .AddSingleton<AgentGateway>()
        .AddSingleton<ConnectedAgents>()
        .AddSingleton<JournalStore>()
        .AddSingleton<Leases>()
        .AddSingleton<SessionServices>();

    /// <summary>A server that was killed could not note that its agents had gone.</summary>
    public override Task PrepareAsync(IServiceProvider services) => services
        .GetRequiredService<Database>()
        .WriteAsync(transaction =>
            transaction.Db.ExecuteAsync("UPDATE agents SET is_accepting = FALSE WHERE is_accepting"));

    public override void MapRoutes(IEndpointRouteBuilder routes) => routes
        .MapGet(AgentRoutes.Connect, (HttpContext context, AgentGateway gateway) => gateway.ConnectAsync(context))
        .Allow(Audience.CheckedByHandler)
        .ExcludeFromDescription();
}
