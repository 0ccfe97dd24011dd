using Microsoft.AspNetCore.Http.HttpResults;
using Mynah.Protocol.Api;
using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Forges.Users;
using Mynah.Server.Groups;
using Mynah.Server.Hosting;
using Mynah.Server.Repositories;

namespace Mynah.Server.Accounts;

internal static class UserRoutes
{
    private const int MaxEmailLength = 254;
    private const int MaxUrlLength = 500;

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
            user = await SaveAsync(transaction, user, wanted);
            var forge = wanted.ExpectedForgeId ?? wanted.ForgeId;
            await transaction.InviteAsync(user, forge, isExplicit: forge is not null);
            await transaction.AuditAsync(caller.Name, "user.create", user.Login, user.IsAdmin ? "administrator" : "");
            return await transaction.Db.InfoAsync(user);
        });

    private static Task<UserInfo> ChangeAsync(Caller caller, Database database, string login, UserPatch patch) =>
        database.WriteAsync(async transaction =>
        {
            var before = await transaction.Db.RequireUserAsync(login);
            var after = await SaveAsync(transaction, before, patch);
            await KeepAnAdministratorAsync(transaction);
            if (after.Login != before.Login)
            {
                await transaction.SetPathAsync(await transaction.Db.OwnGroupAsync(after), parent: null, after.Login);
            }

            var forge = (await transaction.Db.InfoAsync(after)).ForgeId;
            if (patch.ExpectedForgeId is { } expected)
            {
                await transaction.ReinviteAsync(after, expected);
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

    /// <summary>Direct runs go with their user. Other work is never deleted in passing.</summary>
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
            await transaction.Db.ExecuteAsync("DELETE FROM users WHERE id = @Id", new { user.Id });
            await KeepAnAdministratorAsync(transaction);

            var repositories = await transaction.Db.RepositoriesBelowAsync(group);
            if (repositories.Find(repository => repository.Source != SourceKind.Direct) is { } kept)
            {
                throw ApiException.Conflict($"{user.Login} still has {kept.FullName}; move or remove it first");
            }

            foreach (var repository in repositories)
            {
                await RepositoryRemover.DeleteRowsAsync(transaction, caller, repository);
            }

            await transaction.DeleteGroupTreeAsync(group);
            await transaction.AuditAsync(caller.Name, "user.delete", user.Login);
            return repositories;
        });
        foreach (var repository in removed)
        {
            await remover.DeleteFilesAsync(repository);
        }

        return TypedResults.NoContent();
    }

    private static Task<User> SaveAsync(Transaction transaction, User user, UserPatch patch)
    {
        var login = Names.Check(patch.Login ?? user.Login);
        return transaction.Db.QuerySingleAsync<User>(
            """
            UPDATE users SET login = @login, login_key = @key, email = @email, avatar_url = @avatar, is_admin = @isAdmin
            WHERE id = @Id RETURNING *
            """,
            new
            {
                user.Id,
                login,
                key = Names.Key(login),
                email = Texts.Line("email", patch.Email ?? user.Email, MaxEmailLength),
                avatar = CheckAvatar(patch.AvatarUrl ?? user.AvatarUrl),
                isAdmin = patch.Admin ?? user.IsAdmin,
            });
    }

    private static string CheckAvatar(string url) =>
        Texts.Line("avatar_url", url, MaxUrlLength).Length == 0
        || (Uri.TryCreate(url, UriKind.Absolute, out var parsed) && parsed.Scheme is "http" or "https")
            ? url
            : throw ApiException.BadRequest("\"avatar_url\" must be an http or https URL");

    /// <summary>Asked after the change and in its transaction, so that two cannot each remove the other.</summary>
    private static async Task KeepAnAdministratorAsync(Transaction transaction)
    {
        if (await transaction.Db.FirstAdministratorAsync() is null)
        {
            throw ApiException.Conflict("this is the last administrator; make another one first");
        }
    }
}
