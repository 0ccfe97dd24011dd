using System.Data.Common;
using Mynah.Server.Groups;
using Mynah.Server.Hosting;

namespace Mynah.Server.Access;

/// <summary>All that a caller may see, for lists. It agrees with <see cref="Roles"/>, which judges one thing.</summary>
internal static class AccessQueries
{
    /// <summary>
    /// Begins a query that has a caller's <c>@UserId</c> and <c>@IsAdmin</c>. It gives <c>readable</c>, the ids of the
    /// repositories that the caller may read, and <c>seen</c>, those of the caller's groups and of the groups on the
    /// way to something of the caller's. So a group of private repositories does not give its name away.
    /// </summary>
    public const string With = """
        WITH RECURSIVE
          joined (id) AS (
            SELECT id FROM project_groups
            WHERE @IsAdmin OR user_id = @UserId OR id IN (SELECT group_id FROM group_members WHERE user_id = @UserId)
            UNION SELECT child.id FROM project_groups child JOIN joined ON child.parent_id = joined.id),
          closed (id) AS (
            SELECT id FROM project_groups WHERE visibility = 'private' OR (visibility = 'internal' AND @UserId = 0)
            UNION SELECT child.id FROM project_groups child JOIN closed ON child.parent_id = closed.id),
          readable (id, group_id) AS (
            SELECT id, group_id FROM repositories
            WHERE group_id IN (SELECT id FROM joined)
              OR id IN (SELECT repository_id FROM repository_members WHERE user_id = @UserId)
              OR ((visibility = 'public' OR (visibility = 'internal' AND @UserId <> 0))
                AND group_id NOT IN (SELECT id FROM closed))),
          seen (id, parent_id) AS (
            SELECT id, parent_id FROM project_groups
            WHERE id IN (SELECT id FROM joined) OR id IN (SELECT group_id FROM readable)
            UNION SELECT above.id, above.parent_id FROM project_groups above JOIN seen ON above.id = seen.parent_id)

        """;

    public static async Task<bool> SeesAsync(this DbConnection db, Caller caller, Group group) =>
        await db.ExecuteScalarAsync<long>(
            With + "SELECT COUNT(*) FROM seen WHERE id = @Id",
            new { caller.UserId, caller.IsAdmin, group.Id }) > 0;

    /// <summary>Those directly in a group or, with none, at the top; by name.</summary>
    public static Task<IEnumerable<Group>> SeenGroupsAsync(
        this DbConnection db,
        Caller caller,
        Group? parent,
        Page page) =>
        db.QueryAsync<Group>(
            With + """
                SELECT * FROM project_groups WHERE id IN (SELECT id FROM seen WHERE COALESCE(parent_id, 0) = @parentId)
                ORDER BY path_key LIMIT @Limit OFFSET @Offset
                """,
            new { caller.UserId, caller.IsAdmin, parentId = parent?.Id ?? 0, page.Limit, page.Offset });
}
