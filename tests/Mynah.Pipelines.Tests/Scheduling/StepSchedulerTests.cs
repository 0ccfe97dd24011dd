using CsCheck;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Pipelines.Tests.Patterns;

namespace Mynah.Pipelines.Tests.Scheduling;

public sealed class StepSchedulerTests
{
    [Fact]
    public void AnyGraphInAnyOrder_EachStepHasOneTurnAndSeesItsAncestorsFailures() =>
        Gen.Select(Graphs.Any, Gen.Int).ForAll(sample => Simulate(sample.Item1, new Random(sample.Item2)));

    [Fact]
    public void StepRuns_OnlyThoseThatWouldFollowASuccessAreUpcoming()
    {
        Step[] steps =
        [
            Graphs.Step("running"),
            Graphs.Step("next", 0),
            Graphs.Step("later", 1),
            Graphs.Step("rescue", 0) with { RunsOn = Outcomes.Failure },
            Graphs.Step("filtered") with { Skip = new Skip("no") },
        ];

        Assert.Equal([1], StepScheduler.Upcoming(steps, [new(Status.Running), default, default, default, default]));
    }

    private static void Simulate(int[][] graph, Random random)
    {
        var steps = graph.Select(after => Graphs.Step("step", after) with
        {
            RunsOn = random.Pick(Outcomes.Success, Outcomes.Failure, Outcomes.Success | Outcomes.Failure),
            OnFailure = random.Pick(FailurePolicy.Fail, FailurePolicy.Ignore),
        }).ToList();
        var progress = new StepProgress[steps.Count];
        bool Failed(int id) => progress[id].Status == Status.Failure && steps[id].OnFailure == FailurePolicy.Fail;

        while (!progress.All(step => step.Status.HasEnded()))
        {
            var turns = StepScheduler.Next(steps, progress);
            foreach (var turn in turns)
            {
                var ancestors = Graphs.Ancestors(graph, turn.Step).ToList();
                var outcome = ancestors.Exists(Failed) ? Outcomes.Failure : Outcomes.Success;
                Assert.Equal(Status.Pending, progress[turn.Step].Status);
                Assert.All(ancestors, id => Assert.True(progress[id].Status.HasEnded()));
                Assert.Equal(outcome == Outcomes.Failure, turn.SeesFailure);
                Assert.Equal(steps[turn.Step].RunsOn.HasFlag(outcome), turn.Skip is null);
                progress[turn.Step] = new(turn.Skip is null ? Status.Running : Status.Skipped, turn.SeesFailure);
            }

            if (turns.Count == 0)
            {
                var running = Enumerable.Range(0, steps.Count).Where(id => progress[id].Status == Status.Running);
                Assert.NotEmpty(running);
                var ended = random.Pick([.. running]);
                progress[ended] = progress[ended] with { Status = random.Pick(Status.Success, Status.Failure) };
            }
        }

        Assert.Equal(Enumerable.Range(0, steps.Count).Any(Failed), StepScheduler.HasFailed(steps, progress));
    }
}
