using Mynah.Pipelines.Lifecycle;
using Mynah.Pipelines.Scheduling;
using Mynah.Protocol.Agents;
using Mynah.Server.Dispatch.Jobs;
using Mynah.Server.Logs;
using Mynah.Server.Runs.Lifecycle;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Dispatch.Agents;

/// <summary>
/// Stores part of a workflow's journal and its new offset in one transaction, so no record is stored twice.
/// </summary>
internal sealed class JournalStore(
    Database database,
    Leases leases,
    Sealer sealer,
    ServerOptions options,
    ILogger<JournalStore> log)
{
    // Leaves room for the notice that the agent appends to a log that has reached the limit.
    private const int LogSlack = 1 << 20;

    // An agent sends a delivery this large only when more of its journal is waiting.
    private const int CatchUpBytes = Journal.MaxRecordBytes / 2;

    /// <summary>
    /// Returns the answer for the agent. An agent resends a delivery until it is stored, so a delivery that can never
    /// be stored ends its workflow.
    /// </summary>
    public async Task<Message> StoreAsync(Delivery delivery, string lease)
    {
        string reason;
        try
        {
            var steps = await database.ReadAsync(db => db.StepsOfWorkflowAsync(delivery.Workflow));
            var batch = JournalBatch.Read(delivery.Records, steps.Count);
            var scope = batch is { Steps.Count: 0, End: null }
                ? LockScope.OfWorkflow(delivery.Workflow)
                : LockScope.OfRepositoryWith(delivery.Workflow);
            return await database.WriteAsync(
                scope,
                transaction => StoreAsync(transaction, delivery, lease, batch, steps));
        }
        catch (InvalidDataException error)
        {
            reason = $"its agent sent a journal that cannot be read: {error.Message}";
        }
        catch (Exception error) when (!Database.IsTransient(error))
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
        JournalBatch batch,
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

        // Output does not renew an overdue workflow's lease. A backlog does, since the workflow may have ended in time.
        var renews = !leases.IsOverdue(workflow, transaction.SteadyNow) || delivery.Records.Length >= CatchUpBytes;
        var delivered = workflow.Delivered + delivery.Records.Length;
        await leases.In(transaction).RecordDeliveryAsync(workflow.Id, delivered, renews);
        foreach (var (position, chunk) in batch.Logs)
        {
            await transaction.AppendLogAsync(steps[position].Id, chunk, options.MaxLogBytes + LogSlack);
        }

        if (batch.Steps.Count > 0)
        {
            await PipelineRun.TouchAsync(transaction, workflow.PipelineId);
        }

        foreach (var (position, change) in batch.Steps.Where(step => !steps[step.Key].IsFiltered))
        {
            await StepResults.StoreAsync(transaction, steps[position].Id, change);
        }

        if (batch.End is not { } report)
        {
            return new Stored(workflow.Id, delivered);
        }

        await EndAsync(transaction, workflow, report);
        return new Closed(workflow.Id, lease);
    }

    private async Task EndAsync(Transaction transaction, WorkflowRow workflow, WorkflowReport report)
    {
        if (report.Outputs is { Count: > 0 } outputs)
        {
            var box = sealer.Seal(StoredJson.Write(outputs.ToDictionary()), JobBuilder.OutputsPurpose);
            await StepResults.StoreOutputsAsync(transaction, workflow.Id, box);
        }

        var status = report is { Status: Status.Failure, IsSystemFault: true } ? Status.Error : report.Status;
        var ended = new RunEvent.Ended(workflow.Position, status, report.Reason);
        if (report.CancelsPipeline)
        {
            var steps = await transaction.Db.StepsOfWorkflowAsync(workflow.Id);
            var failed = steps.Find(step => step.Status == RunState.Failure);
            ended = ended with { CancellingStep = failed?.Name ?? workflow.Name };
        }

        await PipelineRun.ApplyAsync(transaction, workflow.PipelineId, ended);
    }
}
