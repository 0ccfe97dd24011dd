using Mynah.Pipelines.Lifecycle;
using Mynah.Server.Dispatch.Agents;
using Mynah.Server.Runs.Lifecycle;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Dispatch.Queue;

/// <summary>Revokes the leases of silent agents, and declines approvals that have timed out.</summary>
internal sealed class Deadlines(JobServices services, Database database, Leases leases) : BackgroundJob(services)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private long? _lastRun;
    private long _failedWrites;

    public override async Task<TimeSpan> RunOnceAsync(CancellationToken cancel)
    {
        if (await database.Steady.SynchronizeAsync())
        {
            // The clock may have jumped to match another server's, so this run is treated as a stall.
            _lastRun = null;
        }

        var now = database.Steady.Now;
        if (WasStalled(now))
        {
            _lastRun = null;
            await database.WriteAsync(transaction => leases.In(transaction).RenewAllAsync());
        }

        // Record the time of the stall check, not the time at which this run ends.
        _lastRun = now;
        if ((await database.ReadAsync(db => OverdueAsync(db, now))).Any())
        {
            await database.WriteAsync(transaction => EnforceAsync(transaction, now));
        }

        return Interval;
    }

    /// <summary>
    /// Whether the server was down, frozen or unable to write. Agents could not renew their leases meanwhile.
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
        // If this write had to wait, for instance behind a hung server, the agents' renewals had to wait too.
        if (database.IsShared && transaction.SteadyNow - now > leases.Length.TotalMilliseconds / 4)
        {
            _lastRun = null;
            return;
        }

        foreach (var id in await OverdueAsync(transaction.Db, now))
        {
            // Ending one workflow may have ended another.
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
