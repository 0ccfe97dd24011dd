using Mynah.Pipelines.Reports;
using Mynah.Server.Directory.Access;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Runs.Lifecycle;

/// <summary>A step's state after all its reports in one delivery are merged.</summary>
internal sealed record StepChange(
    RunState State,
    int? ExitCode,
    string? Reason,
    TestReport? Tests,
    long? Started,
    long? Finished);

/// <summary>Stores what an agent reports about the steps of a running workflow.</summary>
internal static class StepResults
{
    public static async Task StoreAsync(Transaction transaction, long step, StepChange change)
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
            await ReportQueries.StoreReportAsync(transaction, step, tests);
        }

        if (change.State.HasEnded())
        {
            transaction.Notify(Topic.Log, step);
            transaction.Notify(Topic.LogTail);
        }
    }

    public static Task StoreOutputsAsync(Transaction transaction, long workflow, byte[] sealedOutputs) =>
        transaction.Db.ExecuteAsync(
            "UPDATE workflow_data SET sealed_outputs = @box WHERE workflow_id = @workflow",
            new { workflow, box = Blob.Of(sealedOutputs) });
}
