using Microsoft.AspNetCore.Http.HttpResults;
using Mynah.Protocol.Api;
using Mynah.Server.Access;
using Mynah.Server.Accounts;
using Mynah.Server.Data;
using Mynah.Server.Forges.Links;
using Mynah.Server.Forges.Users;
using Mynah.Server.Groups;
using Mynah.Server.Hosting;

namespace Mynah.Server.Repositories;

/// <summary>Who has which role in a repository.</summary>
internal static class RepositoryMembers
{
    public static void Map(RouteGroupBuilder repository)
    {
        repository.MapGet("/permissions", PermissionsAsync).Allow(Audience.RepositoryReaders);

        // Anybody reads a public repository, and who works on it is not their business.
        repository.MapGet("/members", ListAsync).Allow(Audience.RepositoryWriters);
        repository.MapPut("/members/{login}", SetAsync).Allow(Audience.RepositoryAdministrators);
        repository.MapDelete("/members/{login}", RemoveAsync).Allow(Audience.RepositoryAdministrators);
        repository.MapPost("/chown", TakeOverAsync).Allow(Audience.RepositoryAdministrators);
    }

    private static async Task<RepositoryPermissions> PermissionsAsync(
        Caller caller,
        Repository repository,
        Database database)
    {
        var role = await database.ReadAsync(db => db.RoleInAsync(caller, repository));
        return new RepositoryPermissions(role >= Role.Read, role >= Role.Write, role == Role.Admin);
    }

    private static Task<List<MemberInfo>> ListAsync(Repository repository, Database database, Page page) =>
        database.ReadAsync(async db =>
        {
            var own = await db.QueryAsync<Member>(
                """
                SELECT login, role FROM repository_members JOIN users ON users.id = user_id
                WHERE repository_id = @Id ORDER BY login
                """,
                new { repository.Id });
            var inherited = await db.InheritedMembersAsync(repository.GroupId);
            var members = page.Of(own.Select(member => new MemberInfo(member.Login, member.Role)).Concat(inherited));
            return await db.MarkFixedAsync(members, repository.ForgeId);
        });

    private static Task<MemberInfo> SetAsync(
        Caller caller,
        Repository repository,
        Database database,
        string login,
        MemberRole wanted) =>
        database.WriteAsync(async transaction =>
        {
            var role = wanted.Check();
            var user = await transaction.Db.RequireUserAsync(login);
            await transaction.Db.RefuseIfForgeDecidesAsync(user, repository.ForgeId);
            wanted.RefuseToReplace(user, await transaction.Db.ExecuteScalarAsync<string?>(
                "SELECT role FROM repository_members WHERE repository_id = @Id AND user_id = @userId",
                new { repository.Id, userId = user.Id }));
            await transaction.SetMemberAsync(repository, user.Id, role);
            var detail = $"{user.Login}: {role.Name()}";
            await transaction.AuditAsync(caller.Name, "member.set", repository.FullName, detail);
            return new MemberInfo(user.Login, role);
        });

    private static async Task<NoContent> RemoveAsync(
        Caller caller,
        Repository repository,
        Database database,
        string login)
    {
        await database.WriteAsync(async transaction =>
        {
            var user = await transaction.Db.RequireUserAsync(login);
            await transaction.Db.RefuseIfForgeDecidesAsync(user, repository.ForgeId);
            var removed = await transaction.Db.ExecuteAsync(
                "DELETE FROM repository_members WHERE repository_id = @Id AND user_id = @userId",
                new { repository.Id, userId = user.Id });
            if (removed == 0)
            {
                throw ApiException.NotFound($"role of {user.Login} that was given in {repository.FullName} itself");
            }

            await transaction.AuditAsync(caller.Name, "member.remove", repository.FullName, user.Login);
        });
        return TypedResults.NoContent();
    }

    /// <summary>The caller becomes its keeper or, if it is on no forge, an administrator of it by name.</summary>
    private static async Task<RepositoryInfo> TakeOverAsync(
        Caller caller,
        Repository repository,
        Database database,
        ForgeRepositories forges,
        Site site,
        CancellationToken cancel)
    {
        if (repository.Source == SourceKind.Forge)
        {
            return (await forges.TakeOverAsync(caller, repository, cancel)).ToInfo(site);
        }

        await SetAsync(caller, repository, database, caller.Name, new MemberRole(Role.Admin));
        return repository.ToInfo(site);
    }
}
