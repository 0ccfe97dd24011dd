using Mynah.Server.Directory.Repositories;
using Mynah.Server.Forges.Calls;

namespace Mynah.Server.Forges.Queues;

/// <summary>
/// A row of <c>forge_backlogs</c> that this server has leased: one repository's inbox of events or outbox of statuses.
/// </summary>
internal sealed record ForgeQueue
{
    public const string Events = "events";
    public const string Statuses = "statuses";

    /// <summary>The holder renews the lease while it works. After a crash, the queue waits this long.</summary>
    public static readonly TimeSpan Lease = ForgeHttp.TimeLimit * 2;

    public long RepositoryId { get; init; }

    public string Kind { get; init; } = "";

    /// <summary>Counts the items added, so that an item added during processing is not missed.</summary>
    public long Pokes { get; init; }

    public string Holder { get; init; } = "";

    /// <summary>How many attempts in a row have failed.</summary>
    public int Failures { get; init; }

    /// <summary>The lock scope for the queue's frequent writes.</summary>
    public LockScope LockScope => LockScope.OfRepository(RepositoryId);

    /// <summary>Renews the lease, or throws if another server has taken the queue over.</summary>
    public async Task KeepAsync(Transaction transaction)
    {
        var kept = await transaction.Db.ExecuteAsync(
            """
            UPDATE forge_backlogs SET lease_end = @until
            WHERE repository_id = @RepositoryId AND kind = @Kind AND holder = @Holder
            """,
            new { RepositoryId, Kind, Holder, until = transaction.Now + (long)Lease.TotalMilliseconds });
        if (kept == 0)
        {
            throw new OperationCanceledException("another server has taken the queue over");
        }
    }
}

internal static class ForgeQueueQueries
{
    /// <summary>
    /// Call this before adding an item. It locks the queue's row, so that item ids are in commit order. A queue that is
    /// backing off keeps waiting.
    /// </summary>
    public static Task WakeAsync(Transaction transaction, long repository, string kind)
    {
        transaction.Notify(kind == ForgeQueue.Events ? Topic.ForgeEvents : Topic.ForgeStatuses);
        return transaction.Db.ExecuteAsync(
            """
            INSERT INTO forge_backlogs (repository_id, kind, due) VALUES (@repository, @kind, @Now)
            ON CONFLICT (repository_id, kind)
            DO UPDATE SET due = COALESCE(forge_backlogs.due, excluded.due), pokes = forge_backlogs.pokes + 1
            """,
            new { repository, kind, transaction.Now });
    }

    /// <summary>Ends the back-off of a repository's queues, when the cause may have been fixed.</summary>
    public static Task RetryNowAsync(Transaction transaction, Repository repository)
    {
        transaction.Notify(Topic.ForgeEvents);
        transaction.Notify(Topic.ForgeStatuses);
        return transaction.Db.ExecuteAsync(
            "UPDATE forge_backlogs SET due = @Now WHERE repository_id = @Id AND due > @Now",
            new { repository.Id, transaction.Now });
    }

    public static async Task<string> LastErrorAsync(DbConnection db, Repository repository, string kind) =>
        await db.ExecuteScalarAsync<string?>(
            "SELECT last_error FROM forge_backlogs WHERE repository_id = @Id AND kind = @kind",
            new { repository.Id, kind }) ?? "";
}
