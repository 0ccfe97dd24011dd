using CsCheck;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Pipelines.Tests.Patterns;

namespace Mynah.Pipelines.Tests.Scheduling;

public sealed class WorkflowSchedulerTests
{
    private static readonly Workflow Gated = Graphs.Workflow("gated") with { Approval = new Approval([]) };

    [Fact]
    public void AnyGraphInAnyOrder_EndsAndRunsExactlyWhatItsDependenciesAllow() =>
        Gen.Select(Graphs.Any, Gen.Int).ForAll(sample => Simulate(sample.Item1, new Random(sample.Item2)));

    [Fact]
    public void NeedsApproval_HoldsUpDependantsAndLaterStagesUntilItHasIt()
    {
        var plan = new Plan([Gated, Graphs.Workflow("after", 0), Graphs.Workflow("later") with { Stage = 1 }]);
        WorkflowProgress[] blocked = [new(Status.Blocked), default, default];

        Assert.Equal([new(0, Status.Blocked)], WorkflowScheduler.Next(plan, new WorkflowProgress[3]));
        Assert.Empty(WorkflowScheduler.Next(plan, blocked));
        Assert.Equal(Status.Blocked, WorkflowScheduler.Overall(plan, blocked));

        blocked[0] = new(Status.Blocked, IsApproved: true);
        Assert.Equal([new(0, Status.Running)], WorkflowScheduler.Next(plan, blocked));
    }

    [Theory]
    [InlineData(false, 0, true)]
    [InlineData(true, 0, false)]
    [InlineData(false, 1, false)]
    public void AnotherFails_AWaitingOneDropsOutIfThatCountsInItsStage(bool isIgnored, int stage, bool dropsOut)
    {
        var plan = new Plan(
        [
            Graphs.Workflow("bad") with { IgnoreFailure = isIgnored },
            Gated with { DropsOutOnFailure = true, Stage = stage },
        ]);

        var turns = WorkflowScheduler.Next(plan, [new(Status.Failure), new(Status.Blocked)]);

        Assert.Equal(dropsOut, turns is [{ Workflow: 1, Status: Status.Skipped }]);
    }

    private static void Simulate(int[][] graph, Random random)
    {
        Outcomes[] conditions = [Outcomes.Success, Outcomes.Failure | Outcomes.Skipped, Outcomes.Any, Outcomes.Any];
        var plan = new Plan([.. graph.Select((needs, id) => Graphs.Workflow("workflow") with
        {
            Needs = [.. needs.Select(need => new Dependency(need, random.Pick(conditions)))],
            Stage = Graphs.Ancestors(graph, id).Count() / 3,
            IgnoreFailure = random.Next(3) == 0,
            Skip = random.Next(6) == 0 ? new Skip("filtered") : null,
        })]);
        var progress = new WorkflowProgress[graph.Length];
        var ids = Enumerable.Range(0, graph.Length).ToList();

        while (!progress.All(workflow => workflow.Status.HasEnded()))
        {
            Assert.False(WorkflowScheduler.Overall(plan, progress).HasEnded());
            var running = ids.FindAll(id => progress[id].Status == Status.Running);

            // One turn at a time, and not always: as if there were little room.
            if (WorkflowScheduler.Next(plan, progress) is [_, ..] turns && (running.Count == 0 || random.Next(2) == 0))
            {
                var turn = random.Pick([.. turns]);
                Verify(turn, plan, progress);
                progress[turn.Workflow] = new(turn.Status);
                continue;
            }

            Assert.NotEmpty(running);
            progress[random.Pick([.. running])] = new(random.Pick(Status.Success, Status.Failure, Status.Killed));
        }

        var failed = ids.Exists(id => progress[id].Status == Status.Failure && !plan.Workflows[id].IgnoreFailure);
        var otherwise = progress.Contains(new(Status.Killed)) ? Status.Killed : Status.Success;
        Assert.Equal(failed ? Status.Failure : otherwise, WorkflowScheduler.Overall(plan, progress));
        Assert.All(
            ids.Where(id => Foresight.Apply(plan).Workflows[id].Skip is not null),
            id => Assert.Equal(Status.Skipped, progress[id].Status));
    }

    private static void Verify(WorkflowTurn turn, Plan plan, WorkflowProgress[] progress)
    {
        var workflow = plan.Workflows[turn.Workflow];
        Assert.Equal(Status.Pending, progress[turn.Workflow].Status);
        if (workflow.Skip is not null)
        {
            Assert.Equal((Status.Skipped, workflow.Skip), (turn.Status, turn.Skip));
            return;
        }

        var earlier = Enumerable.Range(0, progress.Length).Where(id => plan.Workflows[id].Stage < workflow.Stage);
        Assert.All(
            earlier.Concat(workflow.Needs.Select(need => need.Workflow)),
            id => Assert.True(progress[id].Status.HasEnded()));
        var isAllowed = workflow.Needs.All(
            need => Enum.TryParse<Outcomes>($"{progress[need.Workflow].Status}", out var outcome)
                && need.Accepts.HasFlag(outcome));
        Assert.Equal(isAllowed ? Status.Running : Status.Skipped, turn.Status);
    }
}
