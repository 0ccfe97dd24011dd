using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Repositories;

namespace Mynah.Server.Directory.Groups;

/// <summary>
/// Creates, changes and deletes groups. Top-level names are shared with users, so only administrators assign them.
/// </summary>
internal static class GroupChanges
{
    public static async Task<Group> AddGroupAsync(Transaction transaction, Caller caller, NewGroup wanted)
    {
        var path = Texts.Required("path", wanted.Path);
        var slash = path.LastIndexOf('/');
        Group? parent = null;
        if (slash >= 0)
        {
            var found = await transaction.Db.LookUpGroupAsync(path[..slash]);
            parent = await transaction.Db.RequireAsync(caller, found, Role.Write);
        }
        else if (!caller.IsAdmin)
        {
            throw caller.Deny("an administrator, since it would be an organisation");
        }

        var group = await transaction.CreateGroupAsync(parent, path[(slash + 1)..]);
        await transaction.AuditAsync(caller.Name, "group.create", group.Path);
        return await GroupQueries.SetVisibilityAsync(transaction, group, wanted.Visibility ?? group.Visibility);
    }

    public static async Task<Group> ChangeGroupAsync(
        Transaction transaction,
        Caller caller,
        Group group,
        GroupPatch patch)
    {
        var db = transaction.Db;
        var before = group = await db.RereadAsync(group);
        var name = patch.Name ?? group.Name;
        var parent = group.ParentId is { } id ? await db.FindGroupAsync(id) : null;
        var target = patch.Parent is null ? parent : await db.LookUpGroupAsync(patch.Parent);
        if (patch.Parent is not null && (target is null || target.Id != parent?.Id))
        {
            group = await MoveAsync(transaction, caller, group, target, name);
        }
        else if (name != group.Name)
        {
            CheckTop(caller, group, "renamed");
            group = await GroupQueries.SetPathAsync(transaction, group, parent, name);
        }

        group = await GroupQueries.SetVisibilityAsync(transaction, group, patch.Visibility ?? group.Visibility);
        await new Changes()
            .Add("path", before.Path, group.Path)
            .Add("visibility", before.Visibility, group.Visibility)
            .AuditAsync(transaction, caller, "group.update", before.Path);
        return group;
    }

    public static async Task DeleteGroupAsync(Transaction transaction, Caller caller, Group group)
    {
        group = await transaction.Db.RereadAsync(group);
        CheckTop(caller, group, "deleted");
        var content = await transaction.Db.QueryFirstOrDefaultAsync<string>(
            """
            SELECT path FROM project_groups WHERE parent_id = @Id
            UNION ALL SELECT full_name FROM repositories WHERE group_id = @Id LIMIT 1
            """,
            new { group.Id });
        if (content is not null)
        {
            throw Errors.Conflict($"{group.Path} is not empty; move or remove {content} first");
        }

        await GroupQueries.DeleteGroupTreeAsync(transaction, group);
        await transaction.AuditAsync(caller.Name, "group.delete", group.Path);
    }

    private static async Task<Group> MoveAsync(
        Transaction transaction,
        Caller caller,
        Group group,
        Group? target,
        string name)
    {
        var from = group.ParentId ?? throw Errors.Invalid("only a group within another can be moved");
        var move = await Relocation.CheckAsync(transaction, caller, from, target);
        if (move.To.KeyPrefix.StartsWith(group.KeyPrefix, StringComparison.Ordinal))
        {
            throw Errors.Invalid("a group cannot be moved into itself");
        }

        foreach (var repository in await transaction.Db.RepositoriesBelowAsync(group))
        {
            if (repository.Source == SourceKind.Direct)
            {
                throw Errors.Invalid($"{repository.FullName} holds direct runs, which stay with their user");
            }

            await move.StripAsync(transaction, caller, repository);
        }

        var moved = await GroupQueries.SetPathAsync(transaction, group, move.To, name);
        return await GroupQueries.SetVisibilityAsync(transaction, moved, move.Limit(group.Visibility));
    }

    private static void CheckTop(Caller caller, Group group, string done)
    {
        if (group.UserId is not null)
        {
            throw Errors.Invalid($"a user's own group is {done} only with its user");
        }

        if (group.IsTop && !caller.IsAdmin)
        {
            throw caller.Deny("an administrator, since it is an organisation");
        }
    }
}
