using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Groups;

namespace Mynah.Server.Directory.Repositories;

/// <summary>
/// Creates a private repository, and any missing groups in its path. The caller needs the role "write" in the nearest
/// existing group, or must be an administrator to create an organisation.
/// </summary>
internal sealed class RepositoryCreator(ServerOptions options)
{
    /// <summary>Throws unless the caller may create the repository. Returns the nearest group that exists.</summary>
    public static async Task<Group?> CheckAsync(DbConnection db, Caller caller, string fullName)
    {
        var names = fullName.Split('/');
        if (names.Length is < 2 or > Group.MaxDepth + 1)
        {
            throw Errors.Invalid($"a repository is named OWNER/NAME, with at most {Group.MaxDepth} groups");
        }

        Array.ForEach(names, name => Names.Check(name));
        Group? nearest = null;
        for (var depth = names.Length - 1; depth > 0 && nearest is null; depth--)
        {
            nearest = await db.FindGroupAsync(string.Join('/', names[..depth]));
        }

        if (caller.IsAdmin)
        {
            return nearest;
        }

        return (nearest is null ? Role.None : await db.RoleInAsync(caller, nearest)) switch
        {
            Role.None => throw caller.Hide(Guard.HiddenRepository),
            Role.Read => throw caller.Deny($"the role \"write\" in {nearest!.Path}"),
            _ => nearest,
        };
    }

    public async Task<Repository> CreateAsync(
        Transaction transaction,
        Caller caller,
        string fullName,
        SourceKind source)
    {
        var group = await CheckAsync(transaction.Db, caller, fullName);
        var names = fullName.Split('/');
        foreach (var name in names[(group?.Path.Split('/').Length ?? 0)..^1])
        {
            group = await transaction.CreateGroupAsync(group, name);
        }

        var path = $"{group!.Path}/{names[^1]}";
        var repository = await transaction.Db.QuerySingleAsync<Repository>(
            """
            INSERT INTO repositories (group_id, org_id, full_name, name_key, source, timeout_minutes, created)
            VALUES (@group, @org, @path, @key, @source, @timeout, @Now) RETURNING *
            """,
            new
            {
                group = group.Id,
                org = (await transaction.Db.GroupChainAsync(group.Id))[^1].Id,
                path,
                key = Names.Key(path),
                source = source.ToString().ToLowerInvariant(),
                timeout = (long)options.DefaultTimeout.TotalMinutes,
                transaction.Now,
            });

        // An administrator through a group gets no direct role, which would remain after they left the group.
        if (await transaction.Db.RoleInAsync(caller, repository) < Role.Admin)
        {
            await RepositoryQueries.SetMemberAsync(transaction, repository, caller.UserId, Role.Admin);
        }

        await transaction.AuditAsync(caller.Name, "repository.create", path);
        return repository;
    }
}
