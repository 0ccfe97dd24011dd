using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;

namespace Mynah.Pipelines.Tests.Scheduling;

public sealed class UnreachableWorkflowsTests
{
    [Fact]
    public void DependencyIsFilteredOut_RulesOutAllThatDoNotAcceptThat()
    {
        var plan = UnreachableWorkflows.MarkSkipped(new Plan(
        [
            Graphs.Workflow("far", 1),
            Graphs.Workflow("near", 2),
            Graphs.Workflow("filtered").SkippedFor(new Skip("wrong branch")),
            Graphs.Workflow("anyway") with { Needs = [new Dependency(1, Outcomes.Skipped)] },
        ]));

        string?[] reasons =
        [
            "it depends on \"near\", which does not run",
            "it depends on \"filtered\", which does not run",
            "wrong branch",
            null,
        ];
        Assert.Equal(reasons, plan.Workflows.Select(workflow => workflow.Skip?.Reason));
        Assert.Equal(reasons, plan.Workflows.Select(workflow => workflow.Steps[0].Skip?.Reason));
    }
}
