namespace Mynah.Server.Directory.Access;

internal static class AuditRoutes
{
    public static void Map(IEndpointRouteBuilder routes) =>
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
        return database.ReadAsync(db => Audit.AuditEntriesAsync(db, filter, page));
    }
}

internal sealed partial record Caller
{
    public static ValueTask<Caller> BindAsync(HttpContext context) =>
        ValueTask.FromResult(context.Features.Get<Caller>() ?? Nobody);
}
