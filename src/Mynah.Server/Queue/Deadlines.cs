using System.Data.Common;
using Mynah.Pipelines.Lifecycle;
using Mynah.Protocol.Api;
using Mynah.Server.Agents;
using Mynah.Server.Data;
using Mynah.Server.Hosting;
using Mynah.Server.Pipelines;
using Mynah.Server.Runs;

namespace Mynah.Server.Queue;

/// <summary>
/// Takes back the workflows of agents that have fallen silent, and declines approvals that nobody gave in time.
/// </summary>
internal sealed class Deadlines(JobServices services, Database database, Leases leases) : BackgroundJob(services)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private long? _lastRun;
    private long _failedWrites;

    public override async Task<TimeSpan> RunOnceAsync(CancellationToken cancel)
    {
        if (await database.Steady.SynchronizeAsync())
        {
            // Another server's clock may have been adopted, by which the leases end at other times.
            _lastRun = null;
        }

        var now = database.Steady.Now;
        if (WasStalled(now))
        {
            _lastRun = null;
            await database.WriteAsync(transaction => leases.In(transaction).RenewAllAsync());
        }

        // By the time at which it was known not to have been deaf, however long the round then takes.
        _lastRun = now;
        if ((await database.ReadAsync(db => OverdueAsync(db, now))).Any())
        {
            await database.WriteAsync(transaction => EnforceAsync(transaction, now));
        }

        return Interval;
    }

    /// <summary>
    /// While the server was down, frozen or unable to write, no agent could be heard. That is not their silence.
    /// </summary>
    private bool WasStalled(long now)
    {
        var failedBefore = _failedWrites;
        _failedWrites = database.FailedWrites;
        return _lastRun is not { } last
            || _failedWrites != failedBefore
            || now - last > (Interval + (leases.Length / 2)).TotalMilliseconds;
    }

    private static Task<IEnumerable<long>> OverdueAsync(DbConnection db, long now) => db.QueryAsync<long>(
        """
        SELECT id FROM workflows WHERE lease_hash IS NOT NULL AND lease_end < @now
        UNION ALL
        SELECT id FROM workflows WHERE status = 'blocked' AND review_deadline < @now
        """,
        new { now });

    private async Task EnforceAsync(Transaction transaction, long now)
    {
        // If this write had to wait, as behind a server that hangs, so had the agents' renewals.
        if (database.IsShared && transaction.SteadyNow - now > leases.Length.TotalMilliseconds / 4)
        {
            _lastRun = null;
            return;
        }

        foreach (var id in await OverdueAsync(transaction.Db, now))
        {
            // Ending one may have ended another.
            var workflow = (await transaction.Db.FindWorkflowAsync(id))!;
            if (workflow.Status == RunState.Blocked || leases.IsOverdue(workflow, now))
            {
                var passed = new RunEvent.DeadlinePassed(workflow.Position);
                await PipelineRun.ApplyAsync(transaction, workflow.PipelineId, passed);
            }
            else if (workflow.LeaseHash is not null)
            {
                var reason = $"its agent was lost: nothing was heard from it for {leases.Length.TotalSeconds:0} s";
                await WorkflowLeases.RevokeAsync(transaction, workflow, reason);
            }
        }
    }
}
