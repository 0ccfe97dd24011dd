using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Groups;
using Mynah.Server.Directory.Users;

namespace Mynah.Server.Directory.Repositories;

/// <summary>Routes for the members and roles of a repository.</summary>
internal static class RepositoryMemberRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        var repository = routes.MapGroup("/api/repos/{repo_id:long}");
        repository.MapGet("/permissions", PermissionsAsync).Allow(Audience.RepositoryReaders);

        // Listing members needs write access, because anyone can read a public repository.
        repository.MapGet("/members", ListAsync).Allow(Audience.RepositoryWriters);
        repository.MapPut("/members/{login}", SetAsync).Allow(Audience.RepositoryAdministrators);
        repository.MapDelete("/members/{login}", RemoveAsync).Allow(Audience.RepositoryAdministrators);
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
            var inherited = await GroupMemberRoutes.InheritedMembersAsync(db, repository.GroupId);
            var members = page.Of(own.Select(member => new MemberInfo(member.Login, member.Role)).Concat(inherited));
            return await GroupMemberRoutes.MarkFixedAsync(db, members, repository.ForgeId);
        });

    public static Task<MemberInfo> SetAsync(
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
            await RepositoryQueries.SetMemberAsync(transaction, repository, user.Id, role);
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
                throw Errors.NotFound($"role of {user.Login} that was given in {repository.FullName} itself");
            }

            await transaction.AuditAsync(caller.Name, "member.remove", repository.FullName, user.Login);
        });
        return TypedResults.NoContent();
    }
}

internal sealed partial record Repository
{
    public static ValueTask<Repository> BindAsync(HttpContext context) => ValueTask.FromResult(
        context.Features.Get<Repository>() ?? throw new InvalidOperationException("no repository was judged"));
}
