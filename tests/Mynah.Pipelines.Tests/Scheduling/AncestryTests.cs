using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Pipelines.Tests.Patterns;

namespace Mynah.Pipelines.Tests.Scheduling;

public sealed class AncestryTests
{
    [Fact]
    public void AnyGraph_EachAncestorOnceAndAfterItsOwn() => Graphs.Any.ForAll(graph =>
    {
        var found = Ancestry.OfStep([.. graph.Select(after => Graphs.Step("step", after))], 0).ToList();

        Assert.Equal(Graphs.Ancestors(graph, 0).Order(), found.Order());
        Assert.All(found, id => Assert.Empty(graph[id].Except(found[..found.IndexOf(id)])));
    });

    [Fact]
    public void Workflows_ByDepthAndThenByName()
    {
        var plan = new Plan(
            [Graphs.Workflow("z"), Graphs.Workflow("a", 0), Graphs.Workflow("m"), Graphs.Workflow("end", 1, 2)]);

        Assert.Equal([2, 0, 1], Ancestry.OfWorkflow(plan, 3));
    }

    [Fact]
    public void LongChain_NeedsNoDeepStack()
    {
        Step[] steps = [Graphs.Step("first"), .. Enumerable.Range(0, 50_000).Select(id => Graphs.Step("next", id))];

        Assert.Equal(Enumerable.Range(0, 50_000), Ancestry.OfStep(steps, 50_000));
    }
}
