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
internal sealed class JournalStore(Database database, Sealer sealer, ServerOptions options)
{
    private const int LongestReason = 2000;

    // The agent adds a last note of its own to a log that has reached the limit.
    private const int LogSlack = 1 << 20;

    /// <summary>Gives the answer for the agent.</summary>
    public async Task<Message> StoreAsync(Delivery delivery, string lease)
    {
        var records = Journal.Read(delivery.Records, out var length);
        if (length != delivery.Records.Length)
        {
            throw new InvalidDataException("a delivery does not consist of whole records");
        }

        // Compressed before the database is locked.
        var logs = records
            .Where(record => record.Kind == RecordKind.Log)
            .GroupBy(record => record.Step)
            .ToDictionary(
                step => step.Key,
                step => LogChunk.Pack(step.Select(record => new LogPiece(record.Time, record.Payload))));
        return await database.WriteAsync<Message>(async transaction =>
        {
            if (await Leases.FindAsync(transaction, delivery.Workflow, lease) is not { } workflow)
            {
                return new Closed(delivery.Workflow);
            }

            if (delivery.Offset != workflow.Delivered)
            {
                return new Stored(workflow.Id, workflow.Delivered);
            }

            await transaction.Db.ExecuteAsync(
                "UPDATE workflows SET delivered = delivered + @length WHERE id = @Id",
                new { workflow.Id, length });
            var steps = await transaction.Db.StepsOfWorkflowAsync(workflow.Id);
            foreach (var (position, chunk) in logs)
            {
                await transaction.AppendLogAsync(At(steps, position).Id, chunk, options.MaxLogBytes + LogSlack);
            }

            return await ApplyReportsAsync(transaction, workflow, steps, records)
                ? new Closed(workflow.Id)
                : new Stored(workflow.Id, workflow.Delivered + length);
        });
    }

    /// <summary>Whether the workflow has ended.</summary>
    private async Task<bool> ApplyReportsAsync(
        Transaction transaction,
        WorkflowRow workflow,
        List<StepRow> steps,
        List<JournalRecord> records)
    {
        if (records.Exists(record => record.Kind != RecordKind.Log))
        {
            await transaction.TouchPipelineAsync(workflow.PipelineId);
        }

        var reports = records.Where(record => record.Kind == RecordKind.Step);
        foreach (var record in reports.Where(record => !At(steps, record.Step).IsFiltered))
        {
            await ChangeStepAsync(transaction, steps[record.Step], record);
        }

        if (records.FindIndex(record => record.Kind == RecordKind.End) is >= 0 and var end)
        {
            await EndAsync(transaction, workflow, records[end].WorkflowReport);
            return true;
        }

        return false;
    }

    private static async Task ChangeStepAsync(Transaction transaction, StepRow step, JournalRecord record)
    {
        var report = record.StepReport;
        var state = StateOf(report.Status);
        await transaction.Db.ExecuteAsync(
            """
            UPDATE steps SET status = @status, exit_code = @ExitCode, reason = @reason,
              started = COALESCE(started, @started), finished = @finished
            WHERE id = @Id
            """,
            new
            {
                step.Id,
                status = state.Name(),
                report.ExitCode,
                reason = Shorten(report.Reason),
                started = state == RunState.Skipped ? null : (long?)record.Time,
                finished = state is RunState.Running or RunState.Skipped ? null : (long?)record.Time,
            });
        if (report.Tests is { } tests)
        {
            await transaction.StoreReportAsync(step.Id, tests);
        }

        if (state.HasEnded())
        {
            transaction.Notify(Topic.Log, step.Id);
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

        var state = report.Status switch
        {
            Status.Success => RunState.Success,
            Status.Killed => RunState.Killed,
            _ => report.IsSystemFault ? RunState.Error : RunState.Failure,
        };
        await transaction.EndWorkflowAsync(workflow, state, Shorten(report.Reason));
        if (report.CancelsPipeline)
        {
            var steps = await transaction.Db.StepsOfWorkflowAsync(workflow.Id);
            var failed = steps.Find(step => step.Status == RunState.Failure)?.Name ?? workflow.Name;
            await transaction.CancelAsync(workflow.PipelineId, new CancelInfo(CanceledByStep: failed));
        }

        await transaction.AdvanceAsync(workflow.PipelineId);
    }

    private static StepRow At(List<StepRow> steps, int position) =>
        steps.ElementAtOrDefault(position) ?? throw new InvalidDataException($"the workflow has no step {position}");

    private static RunState StateOf(Status status) => status switch
    {
        Status.Running => RunState.Running,
        Status.Success => RunState.Success,
        Status.Failure => RunState.Failure,
        Status.Skipped => RunState.Skipped,
        Status.Killed => RunState.Killed,
        _ => throw new InvalidDataException($"a step cannot become {status}"),
    };

    private static string? Shorten(string? reason) =>
        reason?.Length > LongestReason ? reason[..LongestReason] + "…" : reason;
}
