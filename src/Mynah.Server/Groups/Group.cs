using System.Data.Common;
using Mynah.Protocol.Api;
using Mynah.Server.Data;
using Mynah.Server.Hosting;

namespace Mynah.Server.Groups;

/// <summary>Holds repositories and other groups. One without a parent is an organisation, or a user's own.</summary>
/// <param name="Id">An organisation's id is that of its group.</param>
/// <param name="ParentId">Null at the top.</param>
/// <param name="UserId">The user whose own group it is.</param>
/// <param name="Path">Such as <c>acme/shop</c>.</param>
/// <param name="Visibility">Nothing below it is more visible than this.</param>
internal sealed record Group(long Id, long? ParentId, long? UserId, string Path, Visibility Visibility)
{
    public const int MaxDepth = 10;

    public static ValueTask<Group> BindAsync(HttpContext context) =>
        ValueTask.FromResult(context.Features.Get<Group>() ?? throw new InvalidOperationException("no group was judged"));
}

internal static class GroupQueries
{
    public static Task<Group?> FindGroupAsync(this DbConnection db, long id) =>
        db.QuerySingleOrDefaultAsync<Group>("SELECT * FROM project_groups WHERE id = @id", new { id });

    public static Task<Group?> FindGroupAsync(this DbConnection db, string path) => db.QuerySingleOrDefaultAsync<Group>(
        "SELECT * FROM project_groups WHERE path_key = @key",
        new { key = Names.Key(path) });

    /// <summary>A group and those above it, the nearest first.</summary>
    public static async Task<List<Group>> GroupChainAsync(this DbConnection db, long id)
    {
        var chain = new List<Group>();
        for (long? next = id; next is { } known && await db.FindGroupAsync(known) is { } group; next = group.ParentId)
        {
            chain.Add(group);
        }

        return chain;
    }

    /// <summary>It is public, which leaves the choice to each repository in it.</summary>
    public static async Task<Group> CreateGroupAsync(this Transaction transaction, Group? parent, string name, long? userId = null)
    {
        var path = parent is null ? Names.Check(name) : $"{parent.Path}/{Names.Check(name)}";
        if (path.Count(character => character == '/') >= Group.MaxDepth)
        {
            throw ApiException.BadRequest($"groups nest deeper than the limit of {Group.MaxDepth}");
        }

        return await transaction.Db.QuerySingleAsync<Group>(
            """
            INSERT INTO project_groups (parent_id, user_id, path, path_key, visibility)
            VALUES (@parent, @userId, @path, @key, 'public') RETURNING *
            """,
            new { parent = parent?.Id, userId, path, key = Names.Key(path) });
    }
}
