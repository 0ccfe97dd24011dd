using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Git;

namespace Mynah.Server.Repositories;

/// <summary>Deletes a repository for good. The rows go first: files without rows are only litter.</summary>
internal sealed class RepositoryRemover(Database database, GitStore store)
{
    public static async Task DeleteRowsAsync(Transaction transaction, Caller caller, Repository repository)
    {
        // This wakes the agents that run its workflows, which then find them gone.
        await transaction.PublishAsync(new RepositoryRetired(repository.Id, caller.Name));
        await transaction.Db.ExecuteAsync("DELETE FROM repositories WHERE id = @Id", new { repository.Id });
        await transaction.AuditAsync(caller.Name, "repository.remove", repository.FullName);
        transaction.Notify(Topic.Queue);
        transaction.Notify(Topic.Schedule);
    }

    public async Task RemoveAsync(Caller caller, Repository repository)
    {
        await database.WriteAsync(async transaction =>
            await DeleteRowsAsync(transaction, caller, await transaction.Db.RereadAsync(repository)));
        await DeleteFilesAsync(repository);
    }

    /// <summary>It waits for a push or a fetch that is under way, whether or not the caller does.</summary>
    public async Task DeleteFilesAsync(Repository repository)
    {
        using var maintenance = await store.LockMaintenanceAsync(repository.Id, CancellationToken.None);
        using var locked = await store.LockAsync(repository.Id, CancellationToken.None);
        store.Delete(repository.Id);
    }
}
