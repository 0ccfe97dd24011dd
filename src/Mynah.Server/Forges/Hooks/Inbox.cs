using Mynah.Server.Directory.Repositories;
using Mynah.Server.Forges.Queues;

namespace Mynah.Server.Forges.Hooks;

internal static class Inbox
{
    /// <summary>Stores an event. Returns false if an event with the same digest was already received.</summary>
    /// <param name="transaction">The transaction to write in.</param>
    /// <param name="repository">The event's repository.</param>
    /// <param name="news">The event.</param>
    /// <param name="digest">Null for an event that starts no pipeline, and so may safely arrive twice.</param>
    public static async Task<bool> ReceiveAsync(
        Transaction transaction,
        Repository repository,
        ForgeEvent news,
        string? digest = null)
    {
        await ForgeQueueQueries.WakeAsync(transaction, repository.Id, ForgeQueue.Events);
        if (digest is not null)
        {
            // The webhook shows that the forge is up, so end any back-off.
            await ForgeQueueQueries.RetryNowAsync(transaction, repository);
        }

        if (news.MemberId.Length > 0)
        {
            transaction.Notify(Topic.ForgeAccounts);
            await transaction.Db.ExecuteAsync(
                """
                UPDATE forge_accounts SET sync_due = @Now
                WHERE forge_id = @forge AND remote_id = @MemberId AND sealed_tokens IS NOT NULL
                """,
                new { transaction.Now, forge = repository.ForgeId ?? 0, news.MemberId });
        }

        return await transaction.Db.ExecuteAsync(
            """
            INSERT INTO forge_events (repository_id, digest, event_json) VALUES (@Id, @key, @json)
            ON CONFLICT (repository_id, digest) DO NOTHING
            """,
            new
            {
                repository.Id,
                key = digest ?? Guid.NewGuid().ToString("N"),
                json = StoredJson.Write(news, ForgesJson.Types),
            }) > 0;
    }
}
