using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Forges.Calls;

namespace Mynah.Server.Forges.Users;

/// <summary>Syncs each account's permissions when due. A server claims an account by advancing its due time.</summary>
internal sealed class SyncTicker(
    JobServices services,
    Database database,
    AccountSync sync,
    ServerOptions options,
    ILogger<SyncTicker> log) : BackgroundJob(services, Topic.ForgeAccounts)
{
    private const int Batch = 8;

    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromMinutes(1);

    public override async Task<TimeSpan> RunOnceAsync(CancellationToken cancel)
    {
        var due = await database.ReadAsync(db => db.QueryAsync<ForgeAccount>(
            "SELECT * FROM forge_accounts WHERE sync_due <= @Now ORDER BY sync_due LIMIT @most",
            new { database.Now, most = Batch }));
        await Task.WhenAll(due.Select(account => SyncAsync(account, cancel)));
        var next = await database.ReadAsync(db =>
            db.ExecuteScalarAsync<long?>("SELECT MIN(sync_due) FROM forge_accounts WHERE sync_due IS NOT NULL"));
        return next is null
            ? Timeout.InfiniteTimeSpan
            : TimeSpan.FromMilliseconds(Math.Max(next.Value - database.Now, 0));
    }

    private async Task SyncAsync(ForgeAccount account, CancellationToken cancel)
    {
        var isClaimed = await database.WriteAsync(async transaction => await transaction.Db.ExecuteAsync(
            "UPDATE forge_accounts SET sync_due = @due WHERE id = @Id AND sync_due <= @Now",
            new { account.Id, transaction.Now, due = After(options.Forges.SyncInterval) }) > 0);
        try
        {
            if (isClaimed)
            {
                await sync.SyncAsync(account, cancel);
            }
        }
        catch (ForgeException error)
        {
            log.Warn($"the permissions of {account.Login} could not be read: {error.Message}");
            await database.WriteAsync(transaction => transaction.Db.ExecuteAsync(
                "UPDATE forge_accounts SET sync_due = @due WHERE id = @Id AND sync_due > @due",
                new { account.Id, due = After(error.RetryAfter ?? PauseAfterFailure) }));
        }
    }

    private long After(TimeSpan pause) => database.Now + (long)pause.TotalMilliseconds;
}
