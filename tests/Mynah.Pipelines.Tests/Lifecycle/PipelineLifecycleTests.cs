using Mynah.Pipelines.Lifecycle;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Pipelines.Tests.Scheduling;

namespace Mynah.Pipelines.Tests.Lifecycle;

public sealed class PipelineLifecycleTests
{
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);
    private static readonly Workflow Gated = Graphs.Workflow("gated") with { Approval = new Approval([], Hour) };

    private PipelineState _state = null!;
    private DateTimeOffset _now = DateTimeOffset.UnixEpoch;

    [Fact]
    public void NeedsApproval_HoldsUpDependantsAndLaterStagesUntilItHasIt()
    {
        var created = Create(Gated, Graphs.Workflow("after", 0), Graphs.Workflow("later") with { Stage = 1 });

        Assert.Equal([new Effect.AskForApproval(0, _now + Hour)], created);
        Assert.Equal(Status.Blocked, _state.Status);
        Assert.Equal([new Effect.Enqueue(0)], Apply(new RunEvent.Approved(0)));
        Assert.Equal(Status.Pending, _state.Status);
    }

    [Fact]
    public void ApprovalDeadline_DeclinesOnlyOnceItHasCome()
    {
        Create(Gated);

        Assert.Empty(Apply(new RunEvent.DeadlinePassed(0)));
        _now += Hour;
        Assert.Equal(
            [new Effect.End(0, Status.Declined, "nobody approved it in time"), new Effect.Finish(Status.Declined)],
            Apply(new RunEvent.DeadlinePassed(0)));
    }

    [Fact]
    public void HeldPipelineIsApproved_AWorkflowStillNeedsItsOwnApproval()
    {
        var plan = new Plan([Gated, Graphs.Workflow("free")]);
        _state = PipelineState.Restore(plan, [new(Status.Blocked), new(Status.Blocked)]) with { IsHeld = true };

        Assert.Empty(Apply(new RunEvent.Approved(0)));
        Assert.Equal(
            [
                new Effect.Unblock(0), new Effect.Unblock(1),
                new Effect.AskForApproval(0, _now + Hour), new Effect.Enqueue(1),
            ],
            Apply(new RunEvent.PipelineApproved()));
    }

    [Theory]
    [InlineData(false, 0, true)]
    [InlineData(true, 0, false)]
    [InlineData(false, 1, false)]
    public void AnotherFails_AWaitingOneDropsOutIfThatCountsInItsStage(bool isIgnored, int stage, bool dropsOut)
    {
        Create(
            Graphs.Workflow("bad") with { IgnoreFailure = isIgnored },
            Gated with { DropsOutOnFailure = true, Stage = stage });

        Apply(new RunEvent.Ended(0, Status.Failure));

        Assert.Equal(dropsOut ? Status.Skipped : Status.Blocked, _state.Workflows[1].Status);
    }

    [Theory]
    [InlineData(false, Status.Error)]
    [InlineData(true, Status.Killed)]
    public void AgentLost_TheWorkflowEndsAndIsNotQueuedAgain(bool wasCancelled, Status status)
    {
        Create(Graphs.Workflow("build"));
        Apply(new RunEvent.Started(0));
        Apply(wasCancelled ? new RunEvent.Cancelled(new CancelCause(User: "ada")) : new RunEvent.Created());

        Assert.Equal(
            [new Effect.End(0, status, "gone"), new Effect.Finish(status)],
            Apply(new RunEvent.AgentLost(0, "gone")));
    }

    [Fact]
    public void HeadOfALongChainFails_EveryOtherWorkflowIsSkippedOnce()
    {
        Create([.. Enumerable.Range(0, 2000).Select(id => Graphs.Workflow($"{id}", id == 0 ? [] : [id - 1]))]);

        var effects = Apply(new RunEvent.Ended(0, Status.Failure));

        Assert.Equal(Enumerable.Range(0, 2000), effects.OfType<Effect.End>().Select(end => end.Workflow));
        Assert.Equal(new Effect.Finish(Status.Failure), effects[^1]);
    }

    [Fact]
    public void Restart_KeepsWhatSucceededUnlessADependencyRunsAgain()
    {
        var plan = new Plan([Graphs.Workflow("build"), Graphs.Workflow("test", 0), Graphs.Workflow("tell", 1)]);

        Assert.Equal([0], Restart.Kept(plan, new HashSet<int> { 0, 2 }));
    }

    private IReadOnlyList<Effect> Create(params Workflow[] workflows)
    {
        _state = PipelineState.Initial(new Plan(workflows));
        return Apply(new RunEvent.Created());
    }

    private IReadOnlyList<Effect> Apply(RunEvent happened)
    {
        (_state, var effects) = PipelineLifecycle.Apply(_state, happened, _now);
        return effects;
    }
}
