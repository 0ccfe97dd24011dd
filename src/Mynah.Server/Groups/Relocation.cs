using Mynah.Pipelines.Planning;
using Mynah.Protocol.Api;
using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Repositories;

namespace Mynah.Server.Groups;

/// <summary>
/// A move of a repository or a group from one group to another. What moves takes its own secrets to the members of
/// the new group, and that group's secrets to its own members, so only an administrator of both may do it.
/// </summary>
/// <param name="To">The new group.</param>
/// <param name="OrgId">Its organisation.</param>
/// <param name="Ceiling">How visible the old groups let it be. It is not to become more so by moving.</param>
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

    /// <summary>Takes from a repository, as it was before the move, what must not come along.</summary>
    public async Task StripAsync(Transaction transaction, Caller caller, Repository repository)
    {
        // A workflow gets its secrets when it is handed out, and whoever started it may have no role in the new group.
        await transaction.PublishAsync(new RepositoryRetired(repository.Id, caller.Name));

        // A restart would be handed the variables that the old groups gave its pipeline.
        await transaction.Db.ExecuteAsync(
            """
            UPDATE pipeline_plans SET sealed_values = NULL
            WHERE sealed_values IS NOT NULL AND pipeline_id IN (SELECT id FROM pipelines WHERE repository_id = @Id)
            """,
            new { repository.Id });

        if (caller.IsAdmin || repository.OrgId == OrgId)
        {
            return;
        }

        // Others gave it these rights for the people of one organisation, and they are not the mover's to pass on.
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
