namespace Mynah.Server.Platform.Data;

/// <summary>
/// The clock for stored deadlines. It follows the wall clock but ignores jumps, so setting the system time neither
/// shortens nor extends a lease. Its offset from the wall clock is stored, so that the offset is the same on all
/// servers and survives a restart.
/// </summary>
internal sealed class SteadyClock(Database database, TimeProvider clock)
{
    /// <summary>The smallest difference, in milliseconds, that counts as a jump rather than as drift.</summary>
    private const long SmallestJump = 2000;

    private const string OffsetSetting = "steady-clock-offset";

    private volatile Anchor? _anchor;

    /// <summary>The current time in milliseconds.</summary>
    public long Now => _anchor is { } anchor
        ? anchor.Time + (long)clock.GetElapsedTime(anchor.Timestamp).TotalMilliseconds
        : database.Now;

    public async Task StartAsync() => Follow(database.Now, await database.ReadAsync(ReadOffsetAsync));

    /// <summary>Follows drift, and records a jump of the wall clock. Returns whether there was a jump.</summary>
    public async Task<bool> SynchronizeAsync()
    {
        var stored = await database.ReadAsync(ReadOffsetAsync);
        var (wall, known) = (database.Now, _anchor!.Offset);
        if (Math.Abs(Now - wall - stored) < SmallestJump)
        {
            Follow(wall, stored);
            return false;
        }

        await database.WriteAsync(async transaction =>
        {
            // If another server has recorded a jump, its offset holds for all.
            var offset = await ReadOffsetAsync(transaction.Db);
            if (Math.Abs(offset - known) < SmallestJump)
            {
                offset = Now - transaction.Now;
                await Settings.SetAsync(transaction, OffsetSetting, offset.ToString(CultureInfo.InvariantCulture));
            }

            Follow(transaction.Now, offset);
            transaction.Notify(Topic.Schedule);
        });
        return true;
    }

    private static async Task<long> ReadOffsetAsync(DbConnection db) =>
        long.Parse(await Settings.FindAsync(db, OffsetSetting) ?? "0", CultureInfo.InvariantCulture);

    private void Follow(long wall, long offset) => _anchor = new Anchor(wall + offset, clock.GetTimestamp(), offset);

    private sealed record Anchor(long Time, long Timestamp, long Offset);
}
