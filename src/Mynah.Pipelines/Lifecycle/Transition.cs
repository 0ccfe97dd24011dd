using System.Collections.Immutable;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;

namespace Mynah.Pipelines.Lifecycle;

/// <summary>
/// The working copy of a pipeline's state during one event. It collects the effects, and at the end schedules the
/// workflows that the event touched.
/// </summary>
internal sealed class Transition(PipelineState before, DateTimeOffset now)
{
    private readonly Plan _plan = before.Plan;
    private readonly ImmutableList<WorkflowState>.Builder _workflows = before.Workflows.ToBuilder();
    private readonly SortedSet<int> _toSchedule = [];
    private readonly List<Effect> _effects = [];
    private WorkflowCounts _counts = before.Counts;
    private StageProgress? _stage = before.Stage;

    public DateTimeOffset Now => now;

    /// <summary>The pipeline's own flags. Its workflows are those from before the event.</summary>
    public PipelineState Pipeline { get; set; } = before;

    public WorkflowState this[int id] => _workflows[id];

    public IReadOnlyList<WorkflowState> Snapshot() => [.. _workflows];

    public List<int> OpenWorkflows() =>
        [.. _workflows.Index().Where(one => !one.Item.Status.HasEnded()).Select(one => one.Index)];

    public void Reconsider(int id) => _toSchedule.Add(id);

    public void ReconsiderAll() => _toSchedule.UnionWith(OpenWorkflows());

    public void Set(int id, WorkflowState state, Effect? effect = null)
    {
        _counts = _counts.Add(_workflows[id], -1).Add(state, 1);
        _workflows[id] = state;
        if (effect is not null)
        {
            _effects.Add(effect);
        }
    }

    public void End(int id, Status status, string? reason)
    {
        var ended = this[id] with { Status = status, IsQueued = false, IsStopping = false, Deadline = null };
        Set(id, ended, new Effect.End(id, status, reason));
        foreach (var dependant in Pipeline.Index.Dependants[id])
        {
            _workflows[dependant] = this[dependant] with { OpenNeeds = this[dependant].OpenNeeds - 1 };
            Reconsider(dependant);
        }

        if (_stage is { } stage && stage.Number == _plan.Workflows[id].Stage)
        {
            _stage = stage with { Open = stage.Open - 1, HasFailed = stage.HasFailed || FailsPipeline(id) };
            if (FailsPipeline(id) && !stage.HasFailed)
            {
                _toSchedule.UnionWith(Pipeline.Index.Stages[stage.Number]);
            }
        }
    }

    public (PipelineState State, IReadOnlyList<Effect> Effects) Complete()
    {
        while (_counts.Open > 0 && Pipeline is { IsHeld: false, HasPredecessor: false } && NextToSchedule() is { } id)
        {
            Schedule(id);
        }

        var state = Pipeline with { Workflows = _workflows.ToImmutable(), Counts = _counts, Stage = _stage };
        if (_counts.Open == 0)
        {
            state = state with { Result = PipelineResult.Of(state) };
            _effects.Add(new Effect.Finish(state.Status));
        }

        return (state, _effects);
    }

    private int? NextToSchedule()
    {
        if (_stage is not { Open: > 0 })
        {
            EnterNextStage();
        }

        if (_toSchedule.Count == 0)
        {
            return null;
        }

        var id = _toSchedule.Min;
        _toSchedule.Remove(id);
        return id;
    }

    private void EnterNextStage()
    {
        var stage = Pipeline.Index.Stages
            .SkipWhile(members => members.Key <= _stage?.Number)
            .First(members => members.Any(id => !this[id].Status.HasEnded()));
        _stage = new StageProgress(stage.Key, stage.Count(id => !this[id].Status.HasEnded()), stage.Any(FailsPipeline));
        _toSchedule.UnionWith(stage);
    }

    private void Schedule(int id)
    {
        var (workflow, state) = (_plan.Workflows[id], this[id]);
        if (state.Status is not (Status.Pending or Status.Blocked) || workflow.Stage != _stage!.Value.Number)
        {
            return;
        }

        if (workflow.DropsOutOnFailure && _stage.Value.HasFailed)
        {
            End(id, Status.Skipped, "another workflow failed before it started");
        }
        else if (state is { OpenNeeds: 0, IsQueued: false })
        {
            ScheduleAfterDependencies(id, workflow, state);
        }
    }

    private void ScheduleAfterDependencies(int id, Workflow workflow, WorkflowState state)
    {
        if (DependencyRule.WhySkipped(_plan, id, other => this[other].Status) is { } reason)
        {
            End(id, Status.Skipped, reason);
        }
        else if (workflow.Approval is null || state.IsApproved)
        {
            Set(id, state with { Status = Status.Pending, IsQueued = true, Deadline = null }, new Effect.Enqueue(id));
        }
        else if (state.Status != Status.Blocked)
        {
            var deadline = now + workflow.Approval.Timeout;
            var blocked = state with { Status = Status.Blocked, Deadline = deadline };
            Set(id, blocked, new Effect.AskForApproval(id, deadline));
        }
    }

    private bool FailsPipeline(int id) => this[id].Status.IsFailure() && !_plan.Workflows[id].IgnoreFailure;
}
