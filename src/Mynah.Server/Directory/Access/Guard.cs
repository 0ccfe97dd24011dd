using Mynah.Server.Directory.Groups;
using Mynah.Server.Directory.Repositories;

namespace Mynah.Server.Directory.Access;

/// <summary>Checks a caller's role in a repository or a group, and hides what the caller may not see.</summary>
internal sealed class Guard(Database database)
{
    /// <summary>One message for missing and hidden items, so that names cannot be probed.</summary>
    public const string HiddenRepository = "such repository, or you may not use it";

    public const string HiddenGroup = "such group, or you may not use it";

    /// <summary>Returns the repository, or throws unless the caller has the role in it.</summary>
    public async Task<Repository> RequireAsync(Caller caller, Repository? repository, Role needed)
    {
        var role = repository is null ? Role.None : await database.ReadAsync(db => db.RoleInAsync(caller, repository));
        if (repository is null || role == Role.None)
        {
            throw caller.Hide(HiddenRepository);
        }

        return role >= needed ? repository : throw caller.Deny($"the role \"{needed.Name()}\" in the repository");
    }

    /// <summary>
    /// Returns the group, or throws unless the caller has the role. With no role needed, the group must be visible.
    /// </summary>
    public Task<Group> RequireAsync(Caller caller, Group? group, Role needed) =>
        database.ReadAsync(db => db.RequireAsync(caller, group, needed));
}
