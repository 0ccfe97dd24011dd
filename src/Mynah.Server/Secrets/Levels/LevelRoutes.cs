using Mynah.Server.Access;

namespace Mynah.Server.Secrets.Levels;

/// <summary>Where one level's routes are, and who may see the names there and who may change anything.</summary>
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
