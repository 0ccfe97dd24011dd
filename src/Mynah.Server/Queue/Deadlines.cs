using System.Data.Common;
using Mynah.Protocol.Api;
using Mynah.Server.Data;
using Mynah.Server.Hosting;
using Mynah.Server.Pipelines;

namespace Mynah.Server.Queue;

/// <summary>
/// Takes back the workflows of agents that have fallen silent, and declines approvals that nobody gave in time.
/// </summary>
internal sealed class Deadlines(ChoreServices services, Database database, ServerOptions options) : Chore(services)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private long? _lastRound;

    public override async Task<TimeSpan> RunOnceAsync(CancellationToken cancel)
    {
        // While the server was down, frozen or unable to write, no agent could be heard. That is not their silence.
        var lease = (long)options.Lease.TotalMilliseconds;
        var wasAway = !(database.Now - _lastRound < Interval.TotalMilliseconds + (lease / 2));
        _lastRound = null;
        if (wasAway)
        {
            await database.WriteAsync(transaction => transaction.Db.ExecuteAsync(
                "UPDATE workflows SET lease_end = @leaseEnd WHERE lease_hash IS NOT NULL",
                new { leaseEnd = transaction.Now + lease }));
        }

        if ((await database.ReadAsync(db => OverdueAsync(db, database.Now))).Any())
        {
            await database.WriteAsync(EnforceAsync);
        }

        _lastRound = database.Now;
        return Interval;
    }

    private static Task<IEnumerable<long>> OverdueAsync(DbConnection db, long now) => db.QueryAsync<long>(
        """
        SELECT id FROM workflows WHERE lease_hash IS NOT NULL AND lease_end < @now
        UNION ALL
        SELECT id FROM workflows WHERE status = 'blocked' AND review_deadline < @now
        """,
        new { now });

    private async Task EnforceAsync(Transaction transaction)
    {
        foreach (var id in await OverdueAsync(transaction.Db, transaction.Now))
        {
            // Ending one may have ended another.
            var workflow = (await transaction.Db.FindWorkflowAsync(id))!;
            if (workflow.LeaseHash is not null)
            {
                await transaction.TakeBackAsync(
                    workflow,
                    $"its agent was lost: nothing was heard from it for {options.Lease.TotalSeconds:0} s");
            }
            else if (workflow.Status == RunState.Blocked)
            {
                await transaction.TouchPipelineAsync(workflow.PipelineId);
                await transaction.EndWorkflowAsync(workflow, RunState.Declined, "nobody approved it in time");
                await transaction.AdvanceAsync(workflow.PipelineId);
            }
        }
    }
}
