using System.Diagnostics;

namespace Mynah.Server.Platform.Data.Postgres;

/// <summary>
/// Follows PostgreSQL's clock, so that a server with a wrong clock cannot expire leases early. Between readings, the
/// time advances with the monotonic clock.
/// </summary>
/// <param name="given">Overrides PostgreSQL's clock, unless this is the system clock.</param>
internal sealed class DatabaseClock(TimeProvider given)
{
    public const string Reading = "(EXTRACT(EPOCH FROM clock_timestamp()) * 1000)::bigint";

    private readonly Stopwatch _running = Stopwatch.StartNew();
    private long _start = given.GetUtcNow().ToUnixTimeMilliseconds();

    public long Now => given == TimeProvider.System
        ? Volatile.Read(ref _start) + _running.ElapsedMilliseconds
        : given.GetUtcNow().ToUnixTimeMilliseconds();

    /// <summary>Returns a transaction's time, given the time that the transaction just read from PostgreSQL.</summary>
    public long At(long reading) => given == TimeProvider.System ? reading : Now;

    public async Task SetAsync(DbConnection db)
    {
        var asked = _running.ElapsedMilliseconds;
        var reading = await db.ExecuteScalarAsync<long>("SELECT " + Reading);
        var answered = _running.ElapsedMilliseconds;

        // Correct the clock only by the proven error, so that a slow reply does not set it back.
        Volatile.Write(ref _start, Math.Clamp(Volatile.Read(ref _start), reading - answered, reading - asked));
    }
}
