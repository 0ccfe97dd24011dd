using Mynah.Protocol.Api;
using Mynah.Server.Data;
using Mynah.Server.Hosting;

namespace Mynah.Server.Access;

internal sealed class AccessFeature : Feature
{
    // About 100 bits, if it is random and in base 32 or more.
    private const int ShortestSafeSecret = 20;

    public override void AddServices(IServiceCollection services) => services
        .AddSingleton<Authenticator>()
        .AddSingleton<FailedSignIns>()
        .AddSingleton<Guard>()
        .AddSingleton<SessionCookie>();

    public override Task PrepareAsync(IServiceProvider services)
    {
        var options = services.GetRequiredService<ServerOptions>();
        var log = services.GetRequiredService<ILogger<AccessFeature>>();
        WarnIfShort(log, "MYNAH_ADMIN_TOKEN", options.AdminToken);
        WarnIfShort(log, "MYNAH_AGENT_SECRET", options.AgentSecret);
        WarnIfShort(log, "MYNAH_PROMETHEUS_AUTH_TOKEN", options.PrometheusToken);
        return Task.CompletedTask;
    }

    public override void MapRoutes(IEndpointRouteBuilder routes) =>
        routes.MapGet("/api/audit", ListAuditAsync).Allow(Audience.Administrators);

    private static Task<List<AuditEntry>> ListAuditAsync(
        Database database,
        Page page,
        string? actor,
        string? action,
        string? actor_contains,
        string? action_contains)
    {
        var filter = new AuditFilter(actor ?? "", action ?? "", actor_contains ?? "", action_contains ?? "");
        return database.ReadAsync(db => db.AuditEntriesAsync(filter, page));
    }

    private static void WarnIfShort(ILogger log, string name, string? secret)
    {
        if (secret is { Length: > 0 and < ShortestSafeSecret })
        {
            log.Warn(
                $"{name} is shorter than {ShortestSafeSecret} characters, and could be guessed; "
                + "\"openssl rand -hex 32\" makes a good one");
        }
    }
}
