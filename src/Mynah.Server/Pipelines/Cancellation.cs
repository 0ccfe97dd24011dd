using Mynah.Protocol.Api;
using Mynah.Server.Data;
using Mynah.Server.Repositories;

namespace Mynah.Server.Pipelines;

internal static class Cancellation
{
    /// <summary>
    /// What has not started is skipped, and agents are told to stop the rest; the pipeline ends when they have. False
    /// if it has ended already.
    /// </summary>
    public static async Task<bool> CancelAsync(this Transaction transaction, long id, CancelInfo why)
    {
        if (await transaction.TouchPipelineAsync(id) is not { Finished: null })
        {
            return false;
        }

        await transaction.Db.ExecuteAsync(
            "UPDATE pipelines SET cancel_json = COALESCE(cancel_json, @json) WHERE id = @id",
            new { id, json = StoredJson.Write(why) });
        var workflows = await transaction.Db.WorkflowsAsync(id);
        foreach (var workflow in workflows.Where(workflow => !workflow.Status.HasEnded()))
        {
            if (workflow.Status == RunState.Running)
            {
                await transaction.Db.ExecuteAsync(
                    "UPDATE workflows SET must_stop = TRUE, due = @Now WHERE id = @Id AND NOT must_stop",
                    new { workflow.Id, transaction.Now });
                transaction.Notify(Topic.Agent, workflow.AgentId!.Value);
            }
            else
            {
                await transaction.EndWorkflowAsync(workflow, RunState.Skipped, "the pipeline was cancelled");
            }
        }

        await transaction.AdvanceAsync(id);
        return true;
    }

    /// <summary>Cancels the earlier pipelines of the same ref and event, if the repository asks for that.</summary>
    public static async Task CancelSupersededAsync(
        this Transaction transaction,
        long id,
        Repository repository,
        bool isRestart)
    {
        // A restart may be of an old commit, and a refused config replaces nothing.
        var pipeline = (await transaction.Db.FindPipelineAsync(id))!;
        if (isRestart
            || pipeline.TakesTurns
            || pipeline.Finished is not null
            || !repository.CancellingEvents.Contains(pipeline.Event))
        {
            return;
        }

        var earlier = await transaction.Db.QueryAsync<long>(
            """
            SELECT id FROM pipelines
            WHERE repository_id = @RepositoryId AND ref = @Ref AND finished IS NULL AND number < @Number
              AND event = @Event
            """,
            new { pipeline.RepositoryId, pipeline.Ref, pipeline.Number, pipeline.Event });
        foreach (var superseded in earlier)
        {
            await transaction.CancelAsync(superseded, new CancelInfo(SupersededBy: pipeline.Number));
        }
    }
}
