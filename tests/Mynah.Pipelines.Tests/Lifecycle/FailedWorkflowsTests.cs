using CsCheck;
using Mynah.Pipelines.Lifecycle;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Pipelines.Tests.Patterns;
using Mynah.Pipelines.Tests.Scheduling;

namespace Mynah.Pipelines.Tests.Lifecycle;

public sealed class FailedWorkflowsTests
{
    [Fact]
    public void AnyGraph_AnyFailureRunsExactlyWhenSomethingBeforeItFailed() =>
        Gen.Select(Graphs.Any, Gen.Int).ForAll(sample =>
        {
            var (graph, random) = (sample.Item1, new Random(sample.Item2));
            int[] watched = [.. Enumerable.Range(0, graph.Length).Where(id => id == 0 || random.Next(4) == 0)];
            var notifier = Graphs.Workflow("tell") with
            {
                Needs = [.. watched.Select(id => new Dependency(id, Outcomes.AnyFailure))],
            };
            var plan = new Plan([.. graph.Select((needs, id) => Graphs.Workflow($"{id}", needs)), notifier]);
            Status[] ends = [Status.Success, Status.Success, Status.Skipped, Status.Killed, Status.Failure];
            WorkflowState[] progress = [.. graph.Select(_ => new WorkflowState(random.Pick(ends))), default];

            var failed = Graphs.Ancestors([.. graph, watched], graph.Length)
                .Where(id => progress[id].Status == Status.Failure)
                .Select(id => $"{id}")
                .ToHashSet();

            var named = FailedWorkflows.Before(plan, graph.Length, id => progress[id].Status == Status.Failure);
            var before = PipelineState.Restore(plan, progress);
            var (state, _) = PipelineLifecycle.Apply(before, new RunEvent.Created(), default);

            Assert.Equal(failed, named.ToHashSet());
            Assert.Equal(failed.Count > 0 ? Status.Pending : Status.Skipped, state.Workflows[^1].Status);
        });
}
