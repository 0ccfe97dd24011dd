using Mynah.Server.Admin.Repositories;
using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Groups;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Directory.Users;

namespace Mynah.Server.Admin.Users;

internal static class UserRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/user", GetAsync).Allow(Audience.Users);

        var users = routes.MapGroup("/api/users").Allow(Audience.Administrators);
        users.MapGet("", ListAsync);
        users.MapPost("", CreateAsync);
        users.MapGet("/{login}", GetAsync);
        users.MapPatch("/{login}", ChangeAsync);
        users.MapDelete("/{login}", DeleteAsync);
    }

    private static Task<UserInfo> GetAsync(Account account, Database database) =>
        database.ReadAsync(db => db.InfoAsync(account.User));

    private static Task<List<UserInfo>> ListAsync(Database database, Page page) => database.ReadAsync(async db =>
    {
        var users = new List<UserInfo>();
        const string Query = "SELECT * FROM users ORDER BY login_key LIMIT @Limit OFFSET @Offset";
        foreach (var user in await db.QueryAsync<User>(Query, new { page.Limit, page.Offset }))
        {
            users.Add(await db.InfoAsync(user));
        }

        return users;
    });

    private static Task<UserInfo> CreateAsync(Caller caller, Database database, UserPatch wanted) =>
        database.WriteAsync(async transaction =>
        {
            var user = await transaction.CreateUserAsync(Texts.Required("login", wanted.Login), wanted.Admin ?? false);
            user = await UserWriter.SaveAsync(transaction, user, wanted);
            var forge = wanted.ExpectedForgeId ?? wanted.ForgeId;
            await Invitations.InviteAsync(transaction, user, forge, isExplicit: forge is not null);
            await transaction.AuditAsync(caller.Name, "user.create", user.Login, user.IsAdmin ? "administrator" : "");
            return await transaction.Db.InfoAsync(user);
        });

    private static Task<UserInfo> ChangeAsync(Caller caller, Database database, string login, UserPatch patch) =>
        database.WriteAsync(async transaction =>
        {
            var before = await transaction.Db.RequireUserAsync(login);
            var after = await UserWriter.SaveAsync(transaction, before, patch);
            await KeepAnAdministratorAsync(transaction);
            if (after.Login != before.Login)
            {
                var own = await transaction.Db.OwnGroupAsync(after);
                await GroupQueries.SetPathAsync(transaction, own, parent: null, after.Login);
            }

            var forge = (await transaction.Db.InfoAsync(after)).ForgeId;
            if (patch.ExpectedForgeId is { } expected)
            {
                await Invitations.ReinviteAsync(transaction, after, expected);
            }

            await new Changes()
                .Add("expected_forge_id", forge, patch.ExpectedForgeId ?? forge)
                .Add("login", before.Login, after.Login)
                .Add("email", before.Email, after.Email)
                .Add("avatar_url", before.AvatarUrl, after.AvatarUrl)
                .Add("admin", before.IsAdmin, after.IsAdmin)
                .AuditAsync(transaction, caller, "user.update", before.Login);
            return await transaction.Db.InfoAsync(after);
        });

    /// <summary>Deletes the user's direct runs too. Any other repository of the user prevents the deletion.</summary>
    private static async Task<NoContent> DeleteAsync(
        Caller caller,
        Database database,
        RepositoryRemover remover,
        string login)
    {
        var removed = await database.WriteAsync(async transaction =>
        {
            var user = await transaction.Db.RequireUserAsync(login);
            var group = await transaction.Db.OwnGroupAsync(user);
            await UserWriter.DeleteAsync(transaction, user.Id);
            await KeepAnAdministratorAsync(transaction);

            var repositories = await transaction.Db.RepositoriesBelowAsync(group);
            if (repositories.Find(repository => repository.Source != SourceKind.Direct) is { } kept)
            {
                throw Errors.Conflict($"{user.Login} still has {kept.FullName}; move or remove it first");
            }

            foreach (var repository in repositories)
            {
                await RepositoryWriter.DeleteAsync(transaction, caller, repository);
            }

            await GroupQueries.DeleteGroupTreeAsync(transaction, group);
            await transaction.AuditAsync(caller.Name, "user.delete", user.Login);
            return repositories;
        });
        foreach (var repository in removed)
        {
            await remover.DeleteFilesAsync(repository);
        }

        return TypedResults.NoContent();
    }

    /// <summary>
    /// Runs after the change, in its transaction, so that two administrators cannot remove each other.
    /// </summary>
    private static async Task KeepAnAdministratorAsync(Transaction transaction)
    {
        if (await transaction.Db.FirstAdministratorAsync() is null)
        {
            throw Errors.Conflict("this is the last administrator; make another one first");
        }
    }
}
