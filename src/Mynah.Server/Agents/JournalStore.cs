using Mynah.Pipelines.Scheduling;
using Mynah.Protocol.Agents;
using Mynah.Protocol.Api;
using Mynah.Server.Data;
using Mynah.Server.Hosting;
using Mynah.Server.Logs;
using Mynah.Server.Pipelines;
using Mynah.Server.Queue;
using Mynah.Server.Reports;
using Mynah.Server.Secrets;

namespace Mynah.Server.Agents;

/// <summary>
/// Stores a stretch of a workflow's journal and its new offset in one transaction, so each record counts once.
/// </summary>
internal sealed class JournalStore(
    Database database,
    Leases leases,
    Sealer sealer,
    ServerOptions options,
    ILogger<JournalStore> log)
{
    // The agent adds a last note of its own to a log that has reached the limit.
    private const int LogSlack = 1 << 20;

    /// <summary>
    /// Gives the answer for the agent. An agent sends a delivery until it is stored, so one that can never be stored
    /// ends its workflow.
    /// </summary>
    public async Task<Message> StoreAsync(Delivery delivery, string lease)
    {
        string reason;
        try
        {
            var steps = await database.ReadAsync(db => db.StepsOfWorkflowAsync(delivery.Workflow));
            var stretch = JournalStretch.Read(delivery.Records, steps.Count);
            var lane = stretch is { Steps.Count: 0, End: null }
                ? Lane.OfWorkflow(delivery.Workflow)
                : Lane.OfRepositoryWith(delivery.Workflow);
            return await database.WriteAsync(
                lane,
                transaction => StoreAsync(transaction, delivery, lease, stretch, steps));
        }
        catch (InvalidDataException error)
        {
            reason = $"its agent sent a journal that cannot be read: {error.Message}";
        }
        catch (Exception error) when (!Database.MayPass(error))
        {
            log.Failed($"storing the journal of workflow {delivery.Workflow}", error);
            reason = "the server could not store what its agent sent; its log says why";
        }

        await leases.FailAsync(delivery.Workflow, lease, reason);
        return new Closed(delivery.Workflow, lease);
    }

    private async Task<Message> StoreAsync(
        Transaction transaction,
        Delivery delivery,
        string lease,
        JournalStretch stretch,
        List<StepRow> steps)
    {
        if (await Leases.FindAsync(transaction, delivery.Workflow, lease) is not { } workflow)
        {
            return new Closed(delivery.Workflow, lease);
        }

        if (delivery.Offset != workflow.Delivered)
        {
            return new Stored(workflow.Id, workflow.Delivered);
        }

        // Progress renews the lease even of one that is overdue: it may have a long log to catch up on.
        var delivered = workflow.Delivered + delivery.Records.Length;
        await transaction.Db.ExecuteAsync(
            "UPDATE workflows SET delivered = @delivered, lease_end = @leaseEnd WHERE id = @Id",
            new { workflow.Id, delivered, leaseEnd = leases.EndFrom(transaction) });
        foreach (var (position, chunk) in stretch.Logs)
        {
            await transaction.AppendLogAsync(steps[position].Id, chunk, options.MaxLogBytes + LogSlack);
        }

        if (stretch.Steps.Count > 0 || stretch.End is not null)
        {
            await transaction.TouchPipelineAsync(workflow.PipelineId);
        }

        foreach (var (position, change) in stretch.Steps.Where(step => !steps[step.Key].IsFiltered))
        {
            await ChangeStepAsync(transaction, steps[position].Id, change);
        }

        if (stretch.End is not { } report)
        {
            return new Stored(workflow.Id, delivered);
        }

        await EndAsync(transaction, workflow, report);
        return new Closed(workflow.Id, lease);
    }

    private static async Task ChangeStepAsync(Transaction transaction, long step, StepChange change)
    {
        await transaction.Db.ExecuteAsync(
            """
            UPDATE steps SET status = @status, exit_code = @ExitCode, reason = @Reason,
              started = COALESCE(started, @Started), finished = @Finished
            WHERE id = @step
            """,
            new
            {
                step,
                status = change.State.Name(),
                change.ExitCode,
                change.Reason,
                change.Started,
                change.Finished,
            });
        if (change.Tests is { } tests)
        {
            await transaction.StoreReportAsync(step, tests);
        }

        if (change.State.HasEnded())
        {
            transaction.Notify(Topic.Log, step);
            transaction.Notify(Topic.LogTail);
        }
    }

    private async Task EndAsync(Transaction transaction, WorkflowRow workflow, WorkflowReport report)
    {
        if (report.Outputs is { Count: > 0 } outputs)
        {
            var box = sealer.Seal(StoredJson.Write(outputs.ToDictionary()), JobBuilder.OutputsPurpose);
            await transaction.Db.ExecuteAsync(
                "UPDATE workflow_data SET sealed_outputs = @box WHERE workflow_id = @Id",
                new { workflow.Id, box = Blob.Of(box) });
        }

        var state = report switch
        {
            { Status: Status.Success } => RunState.Success,
            { Status: Status.Killed } => RunState.Killed,
            { IsSystemFault: true } => RunState.Error,
            _ => RunState.Failure,
        };
        await transaction.EndWorkflowAsync(workflow, state, report.Reason);
        if (report.CancelsPipeline)
        {
            var steps = await transaction.Db.StepsOfWorkflowAsync(workflow.Id);
            var failed = steps.Find(step => step.Status == RunState.Failure)?.Name ?? workflow.Name;
            await transaction.CancelAsync(workflow.PipelineId, new CancelInfo(CanceledByStep: failed));
        }

        await transaction.AdvanceAsync(workflow.PipelineId);
    }
}
