using Mynah.Pipelines.Planning;
using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Repositories;

namespace Mynah.Server.Directory.Groups;

/// <summary>
/// A move of a repository or a group to another group. The moved item and the new group each expose their secrets to
/// the other's members, so the caller must be an administrator of both the old and the new group.
/// </summary>
/// <param name="To">The new group.</param>
/// <param name="OrgId">The new group's organisation.</param>
/// <param name="Ceiling">
/// The visibility that the old groups allowed. A move must not make anything more visible.
/// </param>
internal sealed record Relocation(Group To, long OrgId, Visibility Ceiling)
{
    public static async Task<Relocation> CheckAsync(Transaction transaction, Caller caller, long from, Group? to)
    {
        var left = await transaction.Db.GroupChainAsync(from);
        await transaction.Db.RequireAsync(caller, left[0], Role.Admin);
        var target = await transaction.Db.RequireAsync(caller, to, Role.Admin);
        var entered = await transaction.Db.GroupChainAsync(target.Id);
        return new Relocation(target, entered[^1].Id, left.Min(group => group.Visibility));
    }

    public Visibility Limit(Visibility own) => own < Ceiling ? own : Ceiling;

    /// <summary>
    /// Removes the state and rights that must not move. The repository is passed as it was before the move.
    /// </summary>
    public async Task StripAsync(Transaction transaction, Caller caller, Repository repository)
    {
        // A workflow gets its secrets when it is dispatched, and whoever started it may have no role in the new group.
        await transaction.PublishAsync(new RepositoryRemoving(repository.Id, caller.Name));

        if (caller.IsAdmin || repository.OrgId == OrgId)
        {
            return;
        }

        // Trust and read access were granted within one organisation, so they do not move to another.
        var (db, detail) = (transaction.Db, $"taken away by the move to {To.Path}");
        if (repository.Trust != Trust.None)
        {
            await db.ExecuteAsync("UPDATE repositories SET trust = 0 WHERE id = @Id", new { repository.Id });
            await transaction.AuditAsync(caller.Name, "repository.trust", repository.FullName, detail);
        }

        if (await db.ExecuteAsync("DELETE FROM repository_readers WHERE reader_id = @Id", new { repository.Id }) > 0)
        {
            await transaction.AuditAsync(caller.Name, "reader.remove", repository.FullName, detail);
        }
    }
}
