using Mynah.Protocol.Api;
using Mynah.Server.Data;

namespace Mynah.Server.Pipelines;

internal static class Cancellation
{
    /// <summary>
    /// What has not started is skipped, and agents are told to stop the rest; the pipeline ends when they have. False
    /// if it has ended already. The workflows at the positions in <paramref name="spared"/> go on.
    /// </summary>
    public static async Task<bool> CancelAsync(
        this Transaction transaction,
        long id,
        CancelInfo why,
        IReadOnlySet<int>? spared = null)
    {
        if (await transaction.TouchPipelineAsync(id) is not { Finished: null })
        {
            return false;
        }

        await transaction.Db.ExecuteAsync(
            "UPDATE pipelines SET cancel_json = COALESCE(cancel_json, @json) WHERE id = @id",
            new { id, json = StoredJson.Write(why) });
        var workflows = await transaction.Db.WorkflowsAsync(id);
        workflows.RemoveAll(workflow => workflow.Status.HasEnded() || spared?.Contains(workflow.Position) == true);
        foreach (var workflow in workflows)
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
}
