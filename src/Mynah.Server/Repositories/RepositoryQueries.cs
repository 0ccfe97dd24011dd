using System.Data.Common;
using Mynah.Protocol.Api;
using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Groups;
using Mynah.Server.Hosting;
using Mynah.Server.Pipelines;

namespace Mynah.Server.Repositories;

internal static class RepositoryQueries
{
    /// <summary>Holds for those below the group whose <see cref="Group.KeyPrefix"/> the query is given.</summary>
    public const string IsBelow = "SUBSTR(name_key, 1, LENGTH(@KeyPrefix)) = @KeyPrefix";

    public static Task<Repository?> FindRepositoryAsync(this DbConnection db, long id) =>
        db.QuerySingleOrDefaultAsync<Repository>("SELECT * FROM repositories WHERE id = @id", new { id });

    public static Task<Repository?> FindRepositoryAsync(this DbConnection db, string fullName) =>
        db.QuerySingleOrDefaultAsync<Repository>(
            "SELECT * FROM repositories WHERE name_key = @key",
            new { key = Names.Key(fullName) });

    /// <summary>As it is now. A request's own copy is from before its transaction.</summary>
    public static async Task<Repository> RereadAsync(this DbConnection db, Repository repository) =>
        await db.FindRepositoryAsync(repository.Id) ?? throw ApiException.NotFound(Guard.HiddenRepository);

    /// <summary>At any depth.</summary>
    public static async Task<List<Repository>> RepositoriesBelowAsync(this DbConnection db, Group group) =>
        [.. await db.QueryAsync<Repository>($"SELECT * FROM repositories WHERE {IsBelow}", new { group.KeyPrefix })];

    public static Task SetMemberAsync(this Transaction transaction, Repository repository, long userId, Role role) =>
        transaction.Db.ExecuteAsync(
            """
            INSERT INTO repository_members (repository_id, user_id, role) VALUES (@Id, @userId, @name)
            ON CONFLICT (repository_id, user_id) DO UPDATE SET role = excluded.role
            """,
            new { repository.Id, userId, name = role.Name() });
}
