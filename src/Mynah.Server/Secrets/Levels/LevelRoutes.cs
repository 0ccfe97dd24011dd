using Mynah.Server.Directory.Groups;
using Mynah.Server.Directory.Repositories;

namespace Mynah.Server.Secrets.Levels;

/// <summary>One level's route prefix, with who may list names and who may make changes there.</summary>
internal sealed record LevelRoutes(string Prefix, Audience Readers, Audience Writers)
{
    public static LevelRoutes Repository { get; } =
        new("/api/repos/{repo_id:long}", Audience.RepositoryWriters, Audience.RepositoryWriters);

    public static IReadOnlyList<LevelRoutes> All { get; } =
    [
        new("/api", Audience.Users, Audience.Administrators),
        new("/api/orgs/{org_id:long}", Audience.GroupAdministrators, Audience.GroupAdministrators),
        new("/api/groups/{group_id:long}", Audience.GroupAdministrators, Audience.GroupAdministrators),
        Repository,
    ];
}

internal sealed partial record Scope
{
    /// <summary>Binds the scope that the route names, which the guard has checked.</summary>
    public static async ValueTask<Scope> BindAsync(HttpContext context)
    {
        var route = context.Request.RouteValues;
        if (route.ContainsKey("repo_id"))
        {
            return Of(await Repository.BindAsync(context));
        }

        var isGroup = route.ContainsKey("org_id") || route.ContainsKey("group_id");
        return isGroup ? Of(await Group.BindAsync(context)) : Global;
    }
}
