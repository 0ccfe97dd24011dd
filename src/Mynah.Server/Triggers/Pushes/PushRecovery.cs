using Mynah.Server.Git;

namespace Mynah.Server.Triggers.Pushes;

/// <summary>Starts the pipelines of pushes that git stored just before the server crashed or its disk filled.</summary>
internal sealed class PushRecovery(
    JobServices services,
    Database database,
    GitStore store,
    RefWatcher watcher,
    ILogger<PushRecovery> log) : BackgroundJob(services, Topic.PendingPush)
{
    private static readonly TimeSpan ShortPause = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan Pause = TimeSpan.FromHours(1);

    private bool _hasRun;

    protected override TimeSpan SlowPoll => Pause;

    public override async Task<TimeSpan> RunOnceAsync(CancellationToken cancel)
    {
        // A git process that outlived the previous server may finish its push after this job's first run.
        var isComplete = _hasRun;
        _hasRun = true;
        var hosted = await database.ReadAsync(db =>
            db.QueryAsync<long>("SELECT id FROM repositories WHERE source = 'hosted' ORDER BY id"));
        foreach (var repository in hosted)
        {
            try
            {
                using var locked = await store.LockAsync(repository, cancel);
                isComplete &= (await watcher.CatchUpAsync(repository, sender: "", cancel)).IsComplete;
            }
            catch (Exception error) when (!cancel.IsCancellationRequested)
            {
                log.Failed($"Looking for pushes to repository {repository}", error);
                isComplete = false;
            }
        }

        return isComplete ? Pause : ShortPause;
    }
}
