using System.Diagnostics;

namespace Mynah.Server.Platform.Data.Postgres;

/// <summary>
/// PostgreSQL's time, so that a server whose own clock is wrong ends no lease early. Between readings it is counted on
/// by the monotonic clock.
/// </summary>
/// <param name="given">Any other than the system's takes the place of PostgreSQL's.</param>
internal sealed class DatabaseClock(TimeProvider given)
{
    public const string Reading = "(EXTRACT(EPOCH FROM clock_timestamp()) * 1000)::bigint";

    private readonly Stopwatch _running = Stopwatch.StartNew();
    private long _start = given.GetUtcNow().ToUnixTimeMilliseconds();

    public long Now => given == TimeProvider.System
        ? Volatile.Read(ref _start) + _running.ElapsedMilliseconds
        : given.GetUtcNow().ToUnixTimeMilliseconds();

    /// <summary>The time of a transaction that has just taken a reading.</summary>
    public long At(long reading) => given == TimeProvider.System ? reading : Now;

    public async Task SetAsync(DbConnection db)
    {
        var asked = _running.ElapsedMilliseconds;
        var reading = await db.ExecuteScalarAsync<long>("SELECT " + Reading);
        var answered = _running.ElapsedMilliseconds;

        // The clock moves only as far as it is shown to be wrong, so a slow answer does not set it back.
        Volatile.Write(ref _start, Math.Clamp(Volatile.Read(ref _start), reading - answered, reading - asked));
    }
}
