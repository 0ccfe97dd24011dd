using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Groups;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Directory.Users;
using Mynah.Server.Forges.Calls;

namespace Mynah.Server.Forges.Links;

/// <summary>
/// Maps a forge's owners and repositories to groups and names on this server. Matching is by id, never by name: anybody
/// can claim an abandoned name, and must not get the secrets that were stored under it.
/// </summary>
internal static class ForgePaths
{
    // Leaves room for a suffix that makes the name unique.
    private const int MaxNameLength = 80;

    /// <summary>Finds an owner by its last known name. Only imports use this, since they have no id.</summary>
    public static Task<ForgeOwner?> FindNamedOwnerAsync(
        this DbConnection db,
        Forge forge,
        string name,
        Group? parent) =>
        db.QueryFirstOrDefaultAsync<ForgeOwner>(
            """
            SELECT remote_id AS id, name FROM forge_groups JOIN project_groups ON project_groups.id = group_id
            WHERE forge_id = @forge AND LOWER(name) = LOWER(@name) AND COALESCE(parent_id, 0) = @above
            ORDER BY group_id DESC LIMIT 1
            """,
            new { forge = forge.Id, name, above = parent?.Id ?? 0 });

    public static Task<Repository?> FindForgeRepositoryAsync(this DbConnection db, long forge, string id) =>
        db.QuerySingleOrDefaultAsync<Repository>(
            "SELECT * FROM repositories WHERE forge_id = @forge AND forge_remote_id = @id",
            new { forge, id });

    public static Task MapOwnerAsync(Transaction transaction, Forge forge, ForgeOwner owner, Group group) =>
        transaction.Db.ExecuteAsync(
            """
            INSERT INTO forge_groups (group_id, forge_id, remote_id, name) VALUES (@groupId, @forge, @Id, @Name)
            ON CONFLICT (group_id) DO UPDATE SET remote_id = excluded.remote_id, name = excluded.name
            """,
            new { groupId = group.Id, forge = forge.Id, owner.Id, owner.Name });

    /// <summary>Returns the owner's group, after creating, renaming or moving it as needed.</summary>
    public static async Task<Group> FollowAsync(
        Transaction transaction,
        Forge forge,
        ForgeOwner owner,
        Group? parent)
    {
        var db = transaction.Db;
        var group = await db.FindOwnersGroupAsync(forge.Id, owner.Id)
            ?? await AdoptAsync(transaction, forge, owner, parent);
        var lastName = await db.ExecuteScalarAsync<string?>(
            "SELECT name FROM forge_groups WHERE forge_id = @forge AND remote_id = @Id",
            new { forge = forge.Id, owner.Id });
        if (group is not null && group.ParentId == parent?.Id && lastName == owner.Name)
        {
            return group;
        }

        var prefix = parent is null ? "" : parent.Path + "/";
        var name = await FreeNameAsync(forge, owner.Name, async name =>
            await db.FindGroupAsync(prefix + name) is not { } holder || holder.Id == group?.Id);
        if (group is null)
        {
            group = await transaction.CreateGroupAsync(parent, name);
            await ForgeGrants.AddOwnersAsync(transaction, forge, group, owner.Id);
        }
        else
        {
            group = await MoveAsync(transaction, forge, group, parent, name);
        }

        await MapOwnerAsync(transaction, forge, owner, group);
        return group;
    }

    /// <summary>Adds an inactive repository, with the visibility that it has on the forge.</summary>
    public static async Task<Repository> AddAsync(
        Transaction transaction,
        Forge forge,
        ForgeRepository found,
        ServerOptions options)
    {
        var place = await PlaceAsync(transaction, forge, found, known: null);
        var added = await RepositoryWriter.AddFromForgeAsync(transaction, new Repository
        {
            GroupId = place.Group.Id,
            OrgId = place.OrgId,
            FullName = place.FullName,
            Visibility = found.IsPrivate ? Visibility.Private : Visibility.Public,
            TimeoutMinutes = (long)options.DefaultTimeout.TotalMinutes,
            AllowPr = options.Forges.AllowsPullRequests,
            RequireApproval = options.Forges.DefaultApproval,
            ForgeId = forge.Id,
            ForgeRemoteId = found.Id,
        });
        return await SaveAsync(transaction, forge, added, found, place);
    }

    /// <summary>
    /// Copies the name, owner, links and default branch from the forge. A repository that became private on the forge
    /// becomes private on this server too.
    /// </summary>
    public static async Task<Repository> FollowAsync(
        Transaction transaction,
        Forge forge,
        Repository repository,
        ForgeRepository found)
    {
        var before = await transaction.Db.RereadAsync(repository);
        var place = await PlaceAsync(transaction, forge, found, before);
        if (place.Group.Id != before.GroupId)
        {
            var move = new Relocation(place.Group, place.OrgId, Visibility.Public);
            await move.StripAsync(transaction, forge.AsCaller(), before);
            await ResetMembersAsync(transaction, before);
        }

        var visibility = found.IsPrivate && !before.IsPrivateOnForge ? Visibility.Private : before.Visibility;
        var after = await SaveAsync(transaction, forge, before with { Visibility = visibility }, found, place);
        await new Changes()
            .Add("full_name", before.FullName, after.FullName)
            .Add("default_branch", before.DefaultBranch, after.DefaultBranch)
            .Add("visibility", before.Visibility, after.Visibility)
            .AuditAsync(transaction, forge.AsCaller(), "repository.follow", before.FullName);
        return after;
    }

    /// <summary>Assigns an imported group to the first owner that is seen with the group's name.</summary>
    private static async Task<Group?> AdoptAsync(Transaction transaction, Forge forge, ForgeOwner owner, Group? parent)
    {
        if (await transaction.Db.FindNamedOwnerAsync(forge, owner.Name, parent) is not { HasId: false } imported)
        {
            return null;
        }

        var group = (await transaction.Db.FindOwnersGroupAsync(forge.Id, imported.Id))!;
        await MapOwnerAsync(transaction, forge, owner, group);
        await ForgeGrants.AddOwnersAsync(transaction, forge, group, owner.Id);
        return group;
    }

    private static async Task<Group> MoveAsync(
        Transaction transaction,
        Forge forge,
        Group group,
        Group? parent,
        string name)
    {
        var below = group.ParentId == parent?.Id ? [] : await transaction.Db.RepositoriesBelowAsync(group);
        var moved = await GroupQueries.SetPathAsync(transaction, group, parent, name);
        var move = new Relocation(moved, (await transaction.Db.GroupChainAsync(moved.Id))[^1].Id, Visibility.Public);
        foreach (var repository in below)
        {
            await move.StripAsync(transaction, forge.AsCaller(), repository);
            await ResetMembersAsync(transaction, repository);
        }

        await UserWriter.RenameAsync(transaction, group.UserId ?? 0, name);
        await new Changes()
            .Add("path", group.Path, moved.Path)
            .AuditAsync(transaction, forge.AsCaller(), "group.update", group.Path);
        return moved;
    }

    private static async Task<Place> PlaceAsync(
        Transaction transaction,
        Forge forge,
        ForgeRepository found,
        Repository? known)
    {
        var groups = new List<Group>();
        foreach (var owner in found.Owners)
        {
            groups.Add(owner.Id.Length > 0
                ? await FollowAsync(transaction, forge, owner, groups.LastOrDefault())
                : throw new ForgeException(ForgeFault.Refused, $"the forge does not say who owns {found.FullName}"));
        }

        var prefix = groups[^1].Path + "/";
        var name = await FreeNameAsync(forge, found.FullName.Split('/')[^1], async name =>
            await transaction.Db.FindRepositoryAsync(prefix + name) is not { } holder || holder.Id == known?.Id);
        return new Place(groups[^1], groups[0].Id, prefix + name);
    }

    private static Task<Repository> SaveAsync(
        Transaction transaction,
        Forge forge,
        Repository repository,
        ForgeRepository found,
        Place place) => RepositoryWriter.SaveFromForgeAsync(transaction, repository with
        {
            GroupId = place.Group.Id,
            OrgId = place.OrgId,
            FullName = place.FullName,
            DefaultBranch = found.DefaultBranch is [_, ..] named ? named : repository.DefaultBranch,
            RemoteUrl = GitUrl.TryParse(found.CloneUrl)?.ToString() ?? ForgeMirror.UrlOf(forge, found.FullName),
            ForgeName = found.FullName,
            ForgeUrl = found.Url,
            SshUrl = found.SshUrl,
            IsPrivateOnForge = found.IsPrivate,
        });

    /// <summary>Returns the wanted name if it is free. Otherwise appends the forge's type, and then a number.</summary>
    private static async Task<string> FreeNameAsync(Forge forge, string wanted, Func<string, Task<bool>> isFree)
    {
        var plain = string.Concat(wanted.Take(MaxNameLength).Select(one =>
            char.IsAsciiLetterOrDigit(one) || one is '-' or '.' ? one : '_'));
        var isOdd = plain.StartsWith('-')
            || plain.Trim('.') is ""
            || plain.EndsWith(".git", StringComparison.OrdinalIgnoreCase);
        plain = isOdd ? $"_{plain}_" : plain;
        for (var attempt = 0; ; attempt++)
        {
            var name = attempt == 0 ? plain : $"{plain}-{forge.TypeName}" + (attempt == 1 ? "" : $"-{attempt}");
            if (await isFree(name))
            {
                return name;
            }
        }
    }

    private sealed record Place(Group Group, long OrgId, string FullName);

    private static async Task ResetMembersAsync(Transaction transaction, Repository repository)
    {
        // A transfer removes all roles until the forge confirms them, so the members' accounts are synced at once.
        transaction.Notify(Topic.ForgeAccounts);
        await transaction.Db.ExecuteAsync(
            """
            UPDATE forge_accounts SET sync_due = @Now, synced = @Now
            WHERE forge_id = @forge AND sealed_tokens IS NOT NULL
              AND id IN (SELECT account_id FROM forge_grants WHERE kind = 'repository' AND remote_id = @ForgeRemoteId)
            """,
            new { repository.ForgeRemoteId, forge = repository.ForgeId ?? 0, transaction.Now });
        await ForgeGrants.RemoveMembersAsync(transaction, repository);
    }
}
