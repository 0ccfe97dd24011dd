using System.Collections;

namespace Mynah.Cli.Commands;

/// <summary>Sorts an acyclic graph into layers. A node depends only on nodes in earlier layers.</summary>
internal static class Layers
{
    /// <param name="ids">The nodes, in the order to keep within each layer.</param>
    /// <param name="waitsFor">
    /// Returns a node's dependencies. Dependencies outside <paramref name="ids"/> are ignored.
    /// </param>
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

    /// <summary>
    /// Returns the transitive reduction: each node's dependencies, minus those implied by the others.
    /// </summary>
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
