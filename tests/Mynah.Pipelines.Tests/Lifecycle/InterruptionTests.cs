using Mynah.Pipelines.Lifecycle;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Pipelines.Tests.Scheduling;

namespace Mynah.Pipelines.Tests.Lifecycle;

public sealed class InterruptionTests
{
    [Theory]
    [InlineData(null, false, Status.Running, false)]
    [InlineData(false, false, Status.Running, true)]
    [InlineData(false, false, Status.Pending, false)]
    [InlineData(null, true, Status.Pending, true)]
    [InlineData(null, true, Status.Running, true)]
    [InlineData(true, true, Status.Running, false)]
    public void Workflow_SurvivesOnceStartedOrApproved(bool? interruptible, bool approved, Status status, bool survives)
    {
        var plan = new Plan([Graphs.Workflow("migrate") with { Interruptible = interruptible }]);

        var survivors = Interruption.Survivors(plan, [new(status) { IsApproved = approved }]);

        Assert.Equal(survives, survivors.Contains(0));
    }

    [Fact]
    public void WorkAfterAMigration_GoesOnUpToTheNextApproval()
    {
        var plan = new Plan(
        [
            Graphs.Workflow("migrate") with { Interruptible = false },
            Graphs.Workflow("image"),
            Graphs.Workflow("roll out", 0, 1),
            Graphs.Workflow("production", 2) with { Approval = new Approval([]) },
            Graphs.Workflow("announce", 3),
            Graphs.Workflow("docs"),
        ]);
        WorkflowState[] progress =
            [new(Status.Success), new(Status.Running), default, default, default, new(Status.Running)];

        Assert.Equal([0, 1, 2], Interruption.Survivors(plan, progress).Order());
    }
}
