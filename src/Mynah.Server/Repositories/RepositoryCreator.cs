using System.Data.Common;
using Mynah.Protocol.Api;
using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Groups;
using Mynah.Server.Hosting;

namespace Mynah.Server.Repositories;

/// <summary>
/// Makes a private repository, and the groups in its path that are missing. That takes the role "write" in the
/// nearest group that exists; a new organisation takes an administrator.
/// </summary>
internal sealed class RepositoryCreator(ServerOptions options)
{
    /// <summary>Throws unless the caller could create it. Gives the nearest group that exists.</summary>
    public static async Task<Group?> CheckAsync(DbConnection db, Caller caller, string fullName)
    {
        var names = fullName.Split('/');
        if (names.Length is < 2 or > Group.MaxDepth + 1)
        {
            throw ApiException.BadRequest($"a repository is named OWNER/NAME, with at most {Group.MaxDepth} groups");
        }

        Group? nearest = null;
        for (var depth = 1; depth <= names.Length; depth++)
        {
            Names.Check(names[depth - 1]);
            nearest = (depth < names.Length ? await db.FindGroupAsync(string.Join('/', names[..depth])) : null) ?? nearest;
        }

        return caller.IsAdmin || (nearest is not null && await db.RoleInAsync(caller, nearest) >= Role.Write)
            ? nearest
            : throw caller.Hide($"repository {fullName}, and you may not create it");
    }

    public async Task<Repository> CreateAsync(Transaction transaction, Caller caller, string fullName, SourceKind source)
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
        await transaction.Db.ExecuteAsync(
            "INSERT INTO repository_members (repository_id, user_id, role) VALUES (@Id, @user, 'admin')",
            new { repository.Id, user = caller.User!.Id });
        await transaction.AuditAsync(caller.Name, "repository.create", path);
        return repository;
    }
}
