namespace Mynah.Server.Platform.Jobs;

/// <summary>Wakes every waiter when another server stops, since that server may have left work unfinished.</summary>
internal sealed class PeerWatch(JobServices services, Database database, Signals signals, ILogger<PeerWatch> log)
    : BackgroundJob(services)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    private HashSet<int> _known = [];

    public override async Task<TimeSpan> RunOnceAsync(CancellationToken cancel)
    {
        var (before, peers) = (_known, await database.PeersAsync());
        _known = peers;
        if (!peers.SetEquals(before))
        {
            log.Note($"servers on this database: {peers.Count + 1}");
        }

        if (!peers.IsSupersetOf(before))
        {
            signals.WakeAll();
        }

        return database.IsShared ? Interval : Timeout.InfiniteTimeSpan;
    }
}
