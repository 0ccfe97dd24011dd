using Mynah.Protocol.Api;
using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Groups;
using Mynah.Server.Hosting;

namespace Mynah.Server.Repositories;

internal sealed class RepositoriesFeature : Feature
{
    public override void AddServices(IServiceCollection services) => services
        .AddSingleton<RepositoryActions>()
        .AddSingleton<RepositoryCreator>()
        .AddSingleton<RepositoryGit>()
        .AddSingleton<RepositoryLists>()
        .AddSingleton<RepositoryRemover>()
        .AddSingleton<RepositorySettings>();

    public override void MapRoutes(IEndpointRouteBuilder routes)
    {
        var lists = routes.ServiceProvider.GetRequiredService<RepositoryLists>();
        routes.MapGet("/api/user/repos", lists.OfCallerAsync).Allow(Audience.Users);
        routes.MapGet("/api/repos", lists.OfServerAsync).Allow(Audience.Administrators);
        routes.MapGet(GroupsFeature.OneGroup + "/repos", lists.OfGroupAsync).Allow(Audience.GroupVisitors);
        routes.MapGet("/api/repos/lookup/{**repo_full_name}", LookUpAsync).Allow(Audience.CheckedByHandler);

        var actions = routes.ServiceProvider.GetRequiredService<RepositoryActions>();
        var git = routes.ServiceProvider.GetRequiredService<RepositoryGit>();
        routes.MapPost("/api/repos", actions.AddAsync).Allow(Audience.Users);
        routes.MapPost("/api/repos/repair", git.RepairAllAsync).Allow(Audience.Administrators);

        var one = routes.MapGroup("/api/repos/{repo_id:long}");
        one.MapGet("", ShowAsync).Allow(Audience.RepositoryReaders);
        one.MapGet("/branches", git.BranchesAsync).Allow(Audience.RepositoryReaders);
        one.MapPatch("", actions.ChangeAsync).Allow(Audience.RepositoryAdministrators);
        one.MapDelete("", actions.DeleteAsync).Allow(Audience.RepositoryAdministrators);
        one.MapPost("/move", actions.MoveAsync).Allow(Audience.RepositoryAdministrators);
        one.MapPost("/repair", git.RepairAsync).Allow(Audience.RepositoryAdministrators);
        RepositoryMembers.Map(one);
    }

    private static async Task<RepositoryInfo> LookUpAsync(
        string repo_full_name,
        Caller caller,
        Guard guard,
        Database database,
        Site site)
    {
        var repository = await database.ReadAsync(db => db.LookUpRepositoryAsync(repo_full_name));
        return await ShowAsync(await guard.RequireAsync(caller, repository, Role.Read), database, site);
    }

    private static async Task<RepositoryInfo> ShowAsync(Repository repository, Database database, Site site)
    {
        var groups = await database.ReadAsync(db => db.GroupChainAsync(repository.GroupId));
        return repository.ToInfo(site) with { EffectiveVisibility = repository.VisibilityWithin(groups) };
    }
}
