using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Groups;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Git;

namespace Mynah.Server.Admin.Repositories;

/// <summary>Deletes a repository permanently. The rows go first, because files without rows do no harm.</summary>
internal sealed class RepositoryRemover(Database database, GitStore store)
{
    public async Task RemoveAsync(Caller caller, Repository repository)
    {
        await database.WriteAsync(async transaction =>
            await RepositoryWriter.DeleteAsync(transaction, caller, await transaction.Db.RereadAsync(repository)));
        await DeleteFilesAsync(repository);
    }

    /// <summary>Waits for a running push or fetch, even if the caller has disconnected.</summary>
    public async Task DeleteFilesAsync(Repository repository)
    {
        using var maintenance = await store.LockMaintenanceAsync(repository.Id, CancellationToken.None);
        using var locked = await store.LockAsync(repository.Id, CancellationToken.None);
        store.Delete(repository.Id);
    }
}
