using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Groups;

namespace Mynah.Server.Directory.Repositories;

internal static class RepositoryQueries
{
    /// <summary>
    /// An SQL condition for the repositories below the group whose <see cref="Group.KeyPrefix"/> is a parameter.
    /// </summary>
    public const string IsBelow = "SUBSTR(name_key, 1, LENGTH(@KeyPrefix)) = @KeyPrefix";

    public static Task<Repository?> FindRepositoryAsync(this DbConnection db, long id) =>
        db.QuerySingleOrDefaultAsync<Repository>("SELECT * FROM repositories WHERE id = @id", new { id });

    public static Task<Repository?> FindRepositoryAsync(this DbConnection db, string fullName) =>
        db.QuerySingleOrDefaultAsync<Repository>(
            "SELECT * FROM repositories WHERE name_key = @key",
            new { key = Names.Key(fullName) });

    /// <summary>Reloads the repository, because the request's copy was read before the transaction began.</summary>
    public static async Task<Repository> RereadAsync(this DbConnection db, Repository repository) =>
        await db.FindRepositoryAsync(repository.Id) ?? throw Errors.NotFound(Guard.HiddenRepository);

    /// <summary>Returns the repositories below a group, at any depth.</summary>
    public static async Task<List<Repository>> RepositoriesBelowAsync(this DbConnection db, Group group) =>
        [.. await db.QueryAsync<Repository>($"SELECT * FROM repositories WHERE {IsBelow}", new { group.KeyPrefix })];

    public static Task SetMemberAsync(Transaction transaction, Repository repository, long userId, Role role) =>
        transaction.Db.ExecuteAsync(
            """
            INSERT INTO repository_members (repository_id, user_id, role) VALUES (@Id, @userId, @name)
            ON CONFLICT (repository_id, user_id) DO UPDATE SET role = excluded.role
            """,
            new { repository.Id, userId, name = role.Name() });
}
