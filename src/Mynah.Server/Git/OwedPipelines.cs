using Mynah.Server.Data;
using Mynah.Server.Hosting;

namespace Mynah.Server.Git;

/// <summary>Starts the pipelines of pushes that git took in just before the server was killed or its disk filled.</summary>
internal sealed class OwedPipelines(ChoreServices services, Database database, GitStore store, RefWatcher watcher)
    : Chore(services)
{
    public override async Task<TimeSpan> RunOnceAsync(CancellationToken cancel)
    {
        var hosted = await database.ReadAsync(db => db.QueryAsync<long>("SELECT id FROM repositories WHERE source = 'hosted'"));
        foreach (var repository in hosted)
        {
            using var turn = await store.TakeTurnAsync(repository, cancel);
            await watcher.CatchUpAsync(repository, sender: "", cancel);
        }

        return TimeSpan.FromMinutes(10);
    }
}
