using Mynah.Pipelines.Diagnostics;
using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Groups;

namespace Mynah.Server.Directory.Users;

internal static class UserQueries
{
    public static Task<User?> FindUserAsync(this DbConnection db, string login) => db.QuerySingleOrDefaultAsync<User>(
        "SELECT * FROM users WHERE login_key = @key",
        new { key = Names.Key(login) });

    public static Task<User> UserAsync(this DbConnection db, long id) =>
        db.QuerySingleAsync<User>("SELECT * FROM users WHERE id = @id", new { id });

    /// <summary>Returns the user that a request names, or throws.</summary>
    public static async Task<User> RequireUserAsync(this DbConnection db, string login) =>
        await db.FindUserAsync(login) ?? throw Errors.NotFound($"user {DiagnosticText.Quote(login)}");

    /// <summary>Returns the oldest administrator; null only before the first start.</summary>
    public static Task<User?> FirstAdministratorAsync(this DbConnection db) =>
        db.QueryFirstOrDefaultAsync<User>("SELECT * FROM users WHERE is_admin ORDER BY id LIMIT 1");

    public static Task<Group> OwnGroupAsync(this DbConnection db, User user) =>
        db.QuerySingleAsync<Group>("SELECT * FROM project_groups WHERE user_id = @Id", new { user.Id });

    public static async Task<UserInfo> InfoAsync(this DbConnection db, User user)
    {
        var info = user.ToInfo((await db.OwnGroupAsync(user)).Id);
        if (await db.AccountsOfAsync(user.Id) is [{ IsPrimary: true } account, ..])
        {
            return info with { ForgeId = account.ForgeId, ForgeRemoteId = account.RemoteId, HasForgeAccount = true };
        }

        return info with { ForgeId = await Invitations.ExpectedForgeAsync(db, user) };
    }

    /// <summary>Creates a user, and a group with the same name.</summary>
    public static async Task<User> CreateUserAsync(this Transaction transaction, string login, bool isAdmin)
    {
        var user = await InsertAsync(transaction, login, isAdmin);
        await transaction.CreateGroupAsync(parent: null, login, user.Id);
        return user;
    }

    /// <summary>Creates a user whose own group exists already.</summary>
    public static async Task<User> CreateUserAsync(this Transaction transaction, Group own)
    {
        var user = await InsertAsync(transaction, own.Path, isAdmin: false);
        await transaction.Db.ExecuteAsync(
            "UPDATE project_groups SET user_id = @owner WHERE id = @Id",
            new { owner = user.Id, own.Id });
        return user;
    }

    private static Task<User> InsertAsync(Transaction transaction, string login, bool isAdmin) =>
        transaction.Db.QuerySingleAsync<User>(
            """
            INSERT INTO users (login, login_key, is_admin, created) VALUES (@login, @key, @isAdmin, @Now)
            RETURNING *
            """,
            new { login, key = Names.Key(Names.Check(login)), isAdmin, transaction.Now });
}
