using Microsoft.Extensions.Hosting;
using Mynah.Server.Platform.Jobs;

namespace Mynah.Server.Tests.Harness;

internal static class BackgroundJobs
{
    /// <summary>A round of a chore now, beside the server's own. Gives the wait that it asks for.</summary>
    public static Task<TimeSpan> RunJobAsync<T>(this TestServer server)
        where T : BackgroundJob =>
        server.Service<IEnumerable<IHostedService>>().OfType<T>().Single().RunOnceAsync(CancellationToken.None);
}

/// <summary>The real clock, set forward. Timers keep real time.</summary>
internal sealed class ShiftedClock : TimeProvider
{
    public TimeSpan Shift { get; set; }

    /// <summary>How wrong the wall clock is. Unlike <see cref="Shift"/>, this is no time that has passed.</summary>
    public TimeSpan Error { get; set; }

    public override DateTimeOffset GetUtcNow() => base.GetUtcNow() + Shift + Error;

    public override long GetTimestamp() => base.GetTimestamp() + (long)(Shift.TotalSeconds * TimestampFrequency);
}
