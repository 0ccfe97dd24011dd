using System.Data.Common;
using Mynah.Pipelines.Plans;
using Mynah.Protocol.Api;
using Mynah.Server.Agents;
using Mynah.Server.Data;
using Mynah.Server.Pipelines;

namespace Mynah.Server.Queue;

/// <summary>
/// Says what each workflow of a pipeline waits for. It is worked out when asked, so it is never stale.
/// </summary>
internal sealed class WaitReasons(DbConnection db, Pipeline pipeline, Plan plan, List<WorkflowRow> workflows)
{
    private List<AgentRow>? _agents;

    /// <summary>Null for one that runs.</summary>
    public async Task<string?> ExplainAsync(WorkflowRow workflow) => workflow switch
    {
        { Status: RunState.Running } => workflow.MustStop ? "waiting for its agent to stop it" : null,
        { Status: RunState.Blocked } => "waiting for approval",
        { LeaseHash: not null } => "waiting for its agent to start it",
        { Queued: null } => await ExplainTurnAsync(workflow),
        _ when await db.IsQueuePausedAsync() => "waiting, because the queue is paused",
        _ when !await db.HasRoomAsync(workflow) =>
            $"waiting for the concurrency group \"{workflow.ConcurrencyGroup}\", "
            + $"which runs {workflow.ConcurrencyLimit} at a time",
        _ => await ExplainAgentsAsync(StoredJson.Read<Demands>(workflow.DemandsJson)),
    };

    private async Task<string> ExplainTurnAsync(WorkflowRow workflow)
    {
        if (pipeline.TakesTurns && await db.FirstInLineAsync(pipeline) is { } first && first.Id != pipeline.Id)
        {
            return $"waiting for pipeline #{first.Number} of {pipeline.Ref} to end";
        }

        var planned = plan.Workflows[workflow.Position];
        var before = workflows
            .Where(other => !other.Status.HasEnded())
            .Where(other => planned.Needs.Any(need => need.Workflow == other.Position)
                || plan.Workflows[other.Position].Stage < planned.Stage);
        return $"waiting for {string.Join(", ", before.Select(other => other.Name).Distinct())}";
    }

    private async Task<string> ExplainAgentsAsync(Demands demands)
    {
        _agents ??= [.. await db.QueryAsync<AgentRow>("SELECT * FROM agents WHERE is_accepting AND NOT no_schedule")];
        var suited = _agents.Count(agent => agent.ReadFacts() is { } facts && demands.AreMetBy(agent, facts));
        return (suited, _agents.Count) switch
        {
            (_, 0) => $"waiting for an agent with the labels {demands}; no agent is connected",
            (0, _) => $"waiting for an agent with the labels {demands}; no connected agent has them",
            (1, _) => "waiting for a free agent; the one that suits it is busy",
            _ => $"waiting for a free agent; the {suited} that suit it are busy",
        };
    }
}
