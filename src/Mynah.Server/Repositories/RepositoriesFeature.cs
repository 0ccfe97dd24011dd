using Mynah.Protocol.Api;
using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Hosting;

namespace Mynah.Server.Repositories;

internal sealed class RepositoriesFeature : Feature
{
    public override void AddServices(IServiceCollection services) => services.AddSingleton<RepositoryCreator>();

    public override void MapRoutes(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/repos/lookup/{**repo_full_name}", LookUpAsync).Allow(Audience.CheckedByHandler);
        routes.MapGet("/api/repos/{repo_id:long}", (Repository repository, Site site) => repository.ToInfo(site))
            .Allow(Audience.RepositoryReaders);
    }

    private static async Task<RepositoryInfo> LookUpAsync(
        string repo_full_name,
        Caller caller,
        Guard guard,
        Database database,
        Site site)
    {
        var repository = await database.ReadAsync(db => db.FindRepositoryAsync(Uri.UnescapeDataString(repo_full_name)));
        return (await guard.RequireAsync(caller, repository, Role.Read)).ToInfo(site);
    }
}
