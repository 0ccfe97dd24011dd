using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Groups;
using Mynah.Server.Directory.Repositories;

namespace Mynah.Server.Admin.Repositories;

internal static class RepositoryRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        var lists = routes.ServiceProvider.GetRequiredService<RepositoryLists>();
        routes.MapGet("/api/user/repos", lists.OfCallerAsync).Allow(Audience.Users);
        routes.MapGet("/api/repos", lists.OfServerAsync).Allow(Audience.Administrators);
        routes.MapGet(GroupRoutes.OneGroup + "/repos", lists.OfGroupAsync).Allow(Audience.GroupVisitors);
        routes.MapGet("/api/repos/lookup/{**repo_full_name}", LookUpAsync).Allow(Audience.CheckedByHandler);

        var actions = routes.ServiceProvider.GetRequiredService<RepositoryChangeRoutes>();
        var git = routes.ServiceProvider.GetRequiredService<RepositoryGitRoutes>();
        routes.MapPost("/api/repos", actions.AddAsync).Allow(Audience.Users);
        routes.MapPost("/api/repos/repair", git.RepairAllAsync).Allow(Audience.Administrators);

        var one = routes.MapGroup("/api/repos/{repo_id:long}");
        one.MapGet("", ShowAsync).Allow(Audience.RepositoryReaders);
        one.MapGet("/branches", git.BranchesAsync).Allow(Audience.RepositoryReaders);
        one.MapPatch("", actions.ChangeAsync).Allow(Audience.RepositoryAdministrators);
        one.MapDelete("", actions.DeleteAsync).Allow(Audience.RepositoryAdministrators);
        one.MapPost("/move", actions.MoveAsync).Allow(Audience.RepositoryAdministrators);
        one.MapPost("/repair", git.RepairAsync).Allow(Audience.RepositoryAdministrators);
        one.MapPost("/chown", actions.TakeOverAsync).Allow(Audience.RepositoryAdministrators);
    }

    private static async Task<RepositoryInfo> LookUpAsync(
        string repo_full_name,
        Caller caller,
        Guard guard,
        Database database,
        Site site)
    {
        var repository = await database.ReadAsync(db => Lookup.LookUpRepositoryAsync(db, repo_full_name));
        return await ShowAsync(await guard.RequireAsync(caller, repository, Role.Read), database, site);
    }

    private static async Task<RepositoryInfo> ShowAsync(Repository repository, Database database, Site site)
    {
        var groups = await database.ReadAsync(db => db.GroupChainAsync(repository.GroupId));
        return repository.ToInfo(site) with { EffectiveVisibility = repository.VisibilityWithin(groups) };
    }
}
