using CsCheck;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Pipelines.Tests.Patterns;

namespace Mynah.Pipelines.Tests.Scheduling;

public sealed class SelectionTests
{
    [Theory]
    [InlineData("ci", "ci/build ci/test")]
    [InlineData("ci/test", "ci/test")]
    [InlineData("c", "")]
    public void Name_PicksAWorkflowOrThoseBelowIt(string name, string expected)
    {
        var plan = new Plan([Graphs.Workflow("ci/build"), Graphs.Workflow("ci/test", 0), Graphs.Workflow("cinema")]);

        var left = new Selection([name], []).Apply(plan).Workflows.Where(workflow => workflow.Skip is null);

        Assert.Equal(expected, string.Join(' ', left.Select(workflow => workflow.Name)));
    }

    [Fact]
    public void AnyWorkflowsArePicked_TheyKeepTheirOrderAndWaitForNoOthers() =>
        Gen.Select(Graphs.Any, Gen.Int[0, 8].Array[1, 5]).ForAll(sample =>
        {
            var (graph, picked) = sample;
            var whole = new Plan([.. graph.Select((needs, id) => Graphs.Workflow($"{id}", needs))]);

            var plan = new Selection([.. picked.Select(id => $"{id}")], []).Apply(whole);

            Assert.All(picked.Where(id => id < graph.Length), id => Assert.Equal(
                Graphs.Ancestors(graph, id).Intersect(picked).Order(),
                Ancestry.OfWorkflow(plan, id).Order()));
        });

    [Fact]
    public void StepIsPicked_KeepsItsSourcesAndServicesAndSavesNothing()
    {
        var run = new RunContainer(new Container("image"));
        Step[] steps =
        [
            Graphs.Step("clone") with { Role = StepRole.Transfer },
            Graphs.Step("server", 0) with { Action = run with { Detach = true } },
            Graphs.Step("build", 1) with { Action = run },
            Graphs.Step("save", 2) with { Action = new SaveCache("key", []), Role = StepRole.Transfer },
            Graphs.Step("test", 3) with { Action = run },
            Graphs.Step("restore", 4) with { Role = StepRole.Transfer },
        ];
        var whole = new Plan([Graphs.Workflow("with") with { Steps = steps }, Graphs.Workflow("without")]);

        var plan = new Selection([], ["test"]).Apply(whole);

        var left = plan.Workflows.SelectMany(workflow => workflow.Steps).Where(step => step.Skip is null).ToList();
        Assert.Equal(["clone", "server", "test"], left.Select(step => step.Name));
        Assert.Equal([0, 1], left[^1].After);
    }
}
