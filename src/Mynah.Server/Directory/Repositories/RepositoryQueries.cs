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

    /// <summary>Reads the repository again, since a request's copy is from before its transaction.</summary>
    public static async Task<Repository> RereadAsync(this DbConnection db, Repository repository) =>
        await db.FindRepositoryAsync(repository.Id) ?? throw Errors.NotFound(Guard.HiddenRepository);

    /// <summary>At any depth.</summary>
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
