using Mynah.Protocol.Agents;
using Mynah.Server.Runs.Lifecycle;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Runs.Queue;

/// <summary>Explains what workflows wait for. Reasons are computed per request, so they are never stale.</summary>
internal sealed class WaitReasons(DbConnection db)
{
    private const int MaxNames = 10;

    private List<(AgentRow Row, AgentFacts Facts)>? _agents;

    /// <summary>Returns null for a workflow that is running normally.</summary>
    public async Task<string?> ExplainAsync(PipelineRows rows, WorkflowRow workflow) => workflow switch
    {
        { Status: RunState.Running } => workflow.MustStop ? "waiting for its agent to stop it" : null,
        { Status: RunState.Blocked } when rows.Pipeline.IsHeld => "waiting for approval of the pipeline",
        { Status: RunState.Blocked } => rows.Plan.Workflows[workflow.Position].Approval?.Approvers is [_, ..] names
            ? $"waiting for approval by {string.Join(" or ", names.Take(MaxNames))}"
            : "waiting for approval",
        { LeaseHash: not null } => "waiting for its agent to start it",
        { Queued: null } => await ExplainOrderAsync(rows, workflow),
        _ when await db.IsQueuePausedAsync() => "waiting, because the queue is paused",
        _ when !await db.HasRoomAsync(workflow) =>
            $"waiting for the concurrency group \"{workflow.ConcurrencyGroup}\", "
            + $"which runs {workflow.ConcurrencyLimit} at a time",
        _ => await ExplainAgentsAsync(workflow.ReadRequirements()),
    };

    private async Task<string> ExplainOrderAsync(PipelineRows rows, WorkflowRow workflow)
    {
        var (pipeline, plan, workflows) = rows;
        if (pipeline.TakesTurns
            && await PipelineRun.FirstInLineAsync(db, pipeline) is { } first
            && first.Id != pipeline.Id)
        {
            return $"waiting for pipeline #{first.Number} of {pipeline.Ref} to end";
        }

        var planned = plan.Workflows[workflow.Position];
        var before = planned.Needs
            .Select(need => workflows[need.Workflow])
            .Concat(workflows.Where(other => plan.Workflows[other.Position].Stage < planned.Stage))
            .Where(other => !other.Status.HasEnded())
            .Select(other => other.Name);
        return $"waiting for {string.Join(", ", before.Distinct().Take(MaxNames))}";
    }

    private async Task<string> ExplainAgentsAsync(AgentRequirements requirements)
    {
        _agents ??= [.. (await db.ConnectedAgentsAsync()).Select(agent => (agent, agent.ReadFacts()!))];
        var suited = _agents.FindAll(agent => requirements.AreMetBy(agent.Row, agent.Facts));
        return suited.Count(agent => agent.Row.TakesWork) switch
        {
            _ when _agents.Count == 0 => $"waiting for an agent with the labels {requirements}; no agent is connected",
            _ when suited.Count == 0 =>
                $"waiting for an agent with the labels {requirements}; no connected agent has them",
            0 => "waiting for an agent; those that suit it are draining, or are set to take no work",
            1 => "waiting for a free agent; the one that suits it is busy",
            var busy => $"waiting for a free agent; the {busy} that suit it are busy",
        };
    }
}
