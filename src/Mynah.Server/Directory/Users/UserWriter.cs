using Mynah.Server.Directory.Groups;

namespace Mynah.Server.Directory.Users;

/// <summary>Updates rows of <c>users</c>, without checking permissions.</summary>
internal static class UserWriter
{
    private const int MaxEmailLength = 254;
    private const int MaxUrlLength = 500;

    public static Task<User> SaveAsync(Transaction transaction, User user, UserPatch patch)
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

    public static Task RenameAsync(Transaction transaction, long id, string login) =>
        transaction.Db.ExecuteAsync(
            "UPDATE users SET login = @login, login_key = @key WHERE id = @id",
            new { id, login, key = Names.Key(login) });

    /// <summary>An empty email address leaves the stored address as it is.</summary>
    public static Task SetProfileAsync(Transaction transaction, long id, string email, string avatar) =>
        transaction.Db.ExecuteAsync(
            "UPDATE users SET email = COALESCE(NULLIF(@email, ''), email), avatar_url = @avatar WHERE id = @id",
            new { id, email, avatar });

    public static Task PromoteAsync(Transaction transaction, long id) =>
        transaction.Db.ExecuteAsync(
            "UPDATE users SET is_admin = TRUE WHERE id = @id",
            new { id });

    public static Task DeleteAsync(Transaction transaction, long id) =>
        transaction.Db.ExecuteAsync(
            "DELETE FROM users WHERE id = @id",
            new { id });

    private static string CheckAvatar(string url) =>
        Texts.Line("avatar_url", url, MaxUrlLength).Length == 0
        || (Uri.TryCreate(url, UriKind.Absolute, out var parsed) && parsed.Scheme is "http" or "https")
            ? url
            : throw Errors.Invalid("\"avatar_url\" must be an http or https URL");
}
