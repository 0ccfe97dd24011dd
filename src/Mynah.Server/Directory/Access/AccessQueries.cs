using Mynah.Server.Directory.Groups;

namespace Mynah.Server.Directory.Access;

/// <summary>
/// Queries everything that a caller may see. It must agree with <see cref="Roles"/>, which checks one item.
/// </summary>
internal static class AccessQueries
{
    /// <summary>
    /// The start of a query with the parameters <c>@UserId</c> and <c>@IsAdmin</c>. It defines <c>readable</c>, the
    /// repositories that the caller may read, and <c>seen</c>, the caller's groups and the groups above anything
    /// readable. A group that holds only private repositories therefore stays hidden.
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

    public static async Task<bool> SeesAsync(DbConnection db, Caller caller, Group group) =>
        await db.ExecuteScalarAsync<long>(
            With + "SELECT COUNT(*) FROM seen WHERE id = @Id",
            new { caller.UserId, caller.IsAdmin, group.Id }) > 0;

    /// <summary>Lists by name the visible groups directly in a parent, or at the top if the parent is null.</summary>
    public static Task<IEnumerable<Group>> SeenGroupsAsync(
        DbConnection db,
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
