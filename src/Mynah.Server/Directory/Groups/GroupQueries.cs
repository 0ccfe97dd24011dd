using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Repositories;

namespace Mynah.Server.Directory.Groups;

internal static class GroupQueries
{
    /// <summary>
    /// An SQL condition for the groups below the group whose <see cref="Group.KeyPrefix"/> is a parameter.
    /// </summary>
    public const string IsBelow = "SUBSTR(path_key, 1, LENGTH(@KeyPrefix)) = @KeyPrefix";

    public static Task<Group?> FindGroupAsync(this DbConnection db, long id) =>
        db.QuerySingleOrDefaultAsync<Group>("SELECT * FROM project_groups WHERE id = @id", new { id });

    public static Task<Group?> FindGroupAsync(this DbConnection db, string path) => db.QuerySingleOrDefaultAsync<Group>(
        "SELECT * FROM project_groups WHERE path_key = @key",
        new { key = Names.Key(path) });

    /// <summary>Reloads the group, because the request's copy was read before the transaction began.</summary>
    public static async Task<Group> RereadAsync(this DbConnection db, Group group) =>
        await db.FindGroupAsync(group.Id) ?? throw Errors.NotFound(Guard.HiddenGroup);

    /// <summary>Returns a group and its ancestors, nearest first.</summary>
    public static async Task<List<Group>> GroupChainAsync(this DbConnection db, long id)
    {
        var chain = new List<Group>();
        for (long? next = id; next is { } known && await db.FindGroupAsync(known) is { } group; next = group.ParentId)
        {
            chain.Add(group);
        }

        return chain;
    }

    /// <summary>Creates a public group, so that each repository in it decides its own visibility.</summary>
    public static Task<Group> CreateGroupAsync(
        this Transaction transaction,
        Group? parent,
        string name,
        long? userId = null)
    {
        var path = CheckDepth(Join(parent, name));
        return transaction.Db.QuerySingleAsync<Group>(
            """
            INSERT INTO project_groups (parent_id, user_id, path, path_key, visibility)
            VALUES (@parent, @userId, @path, @key, 'public') RETURNING *
            """,
            new { parent = parent?.Id, userId, path, key = Names.Key(path) });
    }

    public static Task<Group> SetVisibilityAsync(Transaction transaction, Group group, Visibility visibility) =>
        transaction.Db.QuerySingleAsync<Group>(
            "UPDATE project_groups SET visibility = @name WHERE id = @Id RETURNING *",
            new { group.Id, name = visibility.Name() });

    /// <summary>Changes a group's parent or name, and the paths of everything below it.</summary>
    public static async Task<Group> SetPathAsync(Transaction transaction, Group group, Group? parent, string name)
    {
        var db = transaction.Db;
        var path = CheckDepth(Join(parent, name));
        var below = new { group.KeyPrefix, path, key = Names.Key(path) };
        var moved = await db.QuerySingleAsync<Group>(
            "UPDATE project_groups SET parent_id = @parent, path = @path, path_key = @key WHERE id = @Id RETURNING *",
            new { group.Id, parent = parent?.Id, path, below.key });
        var paths = await db.QueryAsync<string>(
            $"""
            UPDATE project_groups
            SET path = @path || SUBSTR(path, LENGTH(@KeyPrefix)),
              path_key = @key || SUBSTR(path_key, LENGTH(@KeyPrefix))
            WHERE {IsBelow} RETURNING path
            """,
            below);
        foreach (var descendant in paths)
        {
            CheckDepth(descendant);
        }

        await db.ExecuteAsync(
            $"""
            UPDATE repositories
            SET full_name = @path || SUBSTR(full_name, LENGTH(@KeyPrefix)),
              name_key = @key || SUBSTR(name_key, LENGTH(@KeyPrefix)),
              org_id = @org
            WHERE {RepositoryQueries.IsBelow}
            """,
            new { below.KeyPrefix, path, below.key, org = (await db.GroupChainAsync(group.Id))[^1].Id });
        return moved;
    }

    /// <summary>Deletes a group and the groups below it. None of them may hold a repository.</summary>
    public static Task DeleteGroupTreeAsync(Transaction transaction, Group group) => transaction.Db.ExecuteAsync(
        $"DELETE FROM project_groups WHERE id = @Id OR {IsBelow}",
        new { group.Id, group.KeyPrefix });

    private static string Join(Group? parent, string name) =>
        parent is null ? Names.Check(name) : $"{parent.Path}/{Names.Check(name)}";

    private static string CheckDepth(string path) => path.AsSpan().Count('/') < Group.MaxDepth
        ? path
        : throw Errors.Invalid($"groups would nest deeper than the limit of {Group.MaxDepth}");
}
