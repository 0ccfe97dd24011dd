using Mynah.Server.Directory.Access;

namespace Mynah.Server.Forges;

/// <summary>The routes by which forges are listed, added, changed and removed.</summary>
internal static class ForgeRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        const string One = "/api/forges/{forge_id:long}";
        var forges = routes.ServiceProvider.GetRequiredService<ForgeStore>();
        routes.MapGet("/api/forges", forges.ListAsync).Allow(Audience.Anyone);
        routes.MapGet(One, forges.GetAsync).Allow(Audience.Anyone);
        routes.MapPost("/api/forges", forges.AddAsync).Allow(Audience.Administrators);
        routes.MapPatch(One, forges.ChangeAsync).Allow(Audience.Administrators);
        routes.MapDelete(One, DeleteAsync).Allow(Audience.Administrators);
    }

    private static async Task<NoContent> DeleteAsync(Caller caller, long forge_id, ForgeStore forges)
    {
        await forges.DeleteAsync(caller, forge_id);
        return TypedResults.NoContent();
    }
}
