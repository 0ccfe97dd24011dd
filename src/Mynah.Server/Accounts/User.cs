using System.Data.Common;
using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Groups;

namespace Mynah.Server.Accounts;

internal sealed record User(long Id, string Login, string Email, string AvatarUrl, bool IsAdmin);

internal static class UserQueries
{
    public static Task<User?> FindUserAsync(this DbConnection db, string login) => db.QuerySingleOrDefaultAsync<User>(
        "SELECT * FROM users WHERE login_key = @key",
        new { key = Names.Key(login) });

    public static Task<User?> FindUserByTokenAsync(this DbConnection db, string token, long now) =>
        db.QuerySingleOrDefaultAsync<User>(
            """
            SELECT users.* FROM tokens JOIN users ON users.id = tokens.user_id
            WHERE hash = @hash AND kind IN ('api', 'configured') AND (expires IS NULL OR expires > @now)
            """,
            new { hash = Tokens.Hash(token), now });

    /// <summary>Every user has a group of the same name.</summary>
    public static async Task<User> CreateUserAsync(this Transaction transaction, string login, bool isAdmin)
    {
        var user = await transaction.Db.QuerySingleAsync<User>(
            """
            INSERT INTO users (login, login_key, is_admin, created) VALUES (@login, @key, @isAdmin, @Now)
            RETURNING *
            """,
            new { login, key = Names.Key(login), isAdmin, transaction.Now });
        await transaction.CreateGroupAsync(parent: null, login, user.Id);
        return user;
    }

    public static Task AddTokenAsync(
        this Transaction transaction,
        User user,
        string kind,
        string name,
        string token,
        TimeSpan? life = null) =>
        transaction.Db.ExecuteAsync(
            """
            INSERT INTO tokens (user_id, kind, name, hash, created, expires)
            VALUES (@Id, @kind, @name, @hash, @Now, @expires)
            """,
            new
            {
                user.Id,
                kind,
                name,
                hash = Tokens.Hash(token),
                transaction.Now,
                expires = transaction.Now + (long?)life?.TotalMilliseconds,
            });
}
