using CsCheck;
using Mynah.Cli.Commands;

namespace Mynah.Cli.Tests.Commands;

public sealed class LayersTests
{
    [Fact]
    public void AnyGraph_EachNodeIsOneLayerAfterItsLatestDependency() => Gen.Int[0, 11].Array[0, 3].Array[12].Check(
        100,
        picks =>
        {
            IEnumerable<int> WaitsFor(int id) => picks[id].Where(other => other > id);

            var layers = Layers.Of([.. Enumerable.Range(0, picks.Length)], WaitsFor);

            int DepthOf(int id) => layers.FindIndex(layer => layer.Contains(id));
            Assert.Equal(Enumerable.Range(0, picks.Length), layers.SelectMany(layer => layer).Order());
            Assert.All(
                Enumerable.Range(0, picks.Length),
                id => Assert.Equal(WaitsFor(id).Select(DepthOf).DefaultIfEmpty(-1).Max() + 1, DepthOf(id)));
        });

    [Fact]
    public void DependencyThatIsImpliedFromAfar_NotDirect()
    {
        int[][] edges = [[], [0], [1], [], [0, 2, 3]];

        var direct = Layers.Direct(Layers.Of([0, 1, 2, 3, 4], id => edges[id]), id => edges[id]);

        Assert.Equal([2, 3], direct[4]);
    }
}
