using System.Data.Common;
using System.Diagnostics;
using Mynah.Protocol.Api;
using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Hosting;
using Mynah.Server.Pipelines;
using Mynah.Server.Repositories;

namespace Mynah.Server.Events;

/// <summary>Sends a reader each pipeline that changes, if the reader may see it at that moment.</summary>
internal sealed class LiveEvents(Database database, Signals signals, Authenticator authenticator, Site site)
{
    // Changes within it merge into one event, so a busy pipeline costs each reader a bounded amount.
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(100);

    public async Task FollowAsync(HttpContext context, Caller first)
    {
        using var changes = signals.Subscribe(Topic.Pipeline);
        using var stream = new EventStream(context);
        await stream.PingAsync();
        var silence = Stopwatch.StartNew();
        while (true)
        {
            var changed = await changes.WaitAsync(EventStream.PingInterval / 2, stream.Ended);

            // The stream outlives its request's judgement: the token may be revoked, or the user demoted, since.
            var caller = await authenticator.IdentifyAsync(context);
            if (first.User is not null && caller.User is null)
            {
                return;
            }

            foreach (var id in changed.Order())
            {
                if (await database.ReadAsync(db => DescribeAsync(db, caller, id)) is { } change)
                {
                    stream.Add(change);
                    await stream.FlushAsync();
                    silence.Restart();
                }
            }

            // By the clock: changes that are hidden from this reader must neither show nor keep the ping away.
            if (silence.Elapsed >= EventStream.PingInterval)
            {
                await stream.PingAsync();
                silence.Restart();
            }

            await Task.Delay(Pause, stream.Ended);
        }
    }

    private async Task<PipelineEvent?> DescribeAsync(DbConnection db, Caller caller, long id)
    {
        if (await db.FindPipelineAsync(id) is not { } pipeline
            || await db.FindRepositoryAsync(pipeline.RepositoryId) is not { } repository
            || await db.RoleInAsync(caller, repository) < Role.Read)
        {
            return null;
        }

        return new PipelineEvent(repository.ToInfo(site), await db.DetailAsync(pipeline));
    }
}
