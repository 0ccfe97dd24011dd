using System.Collections;

namespace Mynah.Cli.Planning;

/// <summary>Sorts a graph without cycles into layers, each of which waits only for the layers before it.</summary>
internal static class Layers
{
    /// <param name="ids">The nodes, in the order that each layer keeps.</param>
    /// <param name="waitsFor">A node's dependencies. Those that are not among the nodes do not count.</param>
    public static List<List<int>> Of(IReadOnlyList<int> ids, Func<int, IEnumerable<int>> waitsFor)
    {
        var known = ids.ToHashSet();
        var open = ids.ToDictionary(id => id, id => waitsFor(id).Count(known.Contains));
        var dependants = ids
            .SelectMany(id => waitsFor(id).Select(earlier => (Earlier: earlier, Later: id)))
            .ToLookup(edge => edge.Earlier, edge => edge.Later);

        var layers = new List<List<int>>();
        for (var layer = ids.Where(id => open[id] == 0).ToList(); layer.Count > 0;)
        {
            layers.Add(layer);
            layer = [.. layer.SelectMany(id => dependants[id]).Where(later => --open[later] == 0).Order()];
        }

        return layers;
    }

    /// <summary>Each node's dependencies, without those that it has through another of them anyway.</summary>
    public static Dictionary<int, List<int>> Direct(List<List<int>> layers, Func<int, IEnumerable<int>> waitsFor)
    {
        var ids = layers.SelectMany(layer => layer).ToList();
        var size = ids.DefaultIfEmpty().Max() + 1;
        var ancestors = new Dictionary<int, BitArray>();
        var direct = new Dictionary<int, List<int>>();
        foreach (var id in ids)
        {
            var parents = waitsFor(id).Where(ancestors.ContainsKey).Distinct().Order().ToList();
            var reached = new BitArray(size);
            parents.ForEach(parent => reached.Or(ancestors[parent]));
            direct[id] = parents.FindAll(parent => !reached[parent]);
            parents.ForEach(parent => reached[parent] = true);
            ancestors[id] = reached;
        }

        return direct;
    }
}
