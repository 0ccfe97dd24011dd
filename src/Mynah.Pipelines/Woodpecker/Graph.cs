namespace Mynah.Pipelines.Woodpecker;

/// <summary>Dependency graphs over numbered nodes.</summary>
internal static class Graph
{
    /// <summary>Sorts the nodes topologically. Nodes that are in a cycle, or depend on a cycle, are omitted.</summary>
    public static List<int> Order(IReadOnlyList<List<int>> needs)
    {
        var waiting = new int[needs.Count];
        var dependants = new List<int>?[needs.Count];
        var order = new List<int>(needs.Count);
        for (var node = 0; node < needs.Count; node++)
        {
            waiting[node] = needs[node].Count;
            foreach (var needed in needs[node])
            {
                (dependants[needed] ??= []).Add(node);
            }

            if (waiting[node] == 0)
            {
                order.Add(node);
            }
        }

        for (var next = 0; next < order.Count; next++)
        {
            foreach (var dependant in dependants[order[next]] ?? [])
            {
                if (--waiting[dependant] == 0)
                {
                    order.Add(dependant);
                }
            }
        }

        return order;
    }

    /// <summary>Returns a cycle, with its first node repeated at the end, or null if there is no cycle.</summary>
    public static List<int>? FindCycle(IReadOnlyList<List<int>> needs)
    {
        var isOrdered = new bool[needs.Count];
        Order(needs).ForEach(node => isOrdered[node] = true);

        var node = Array.IndexOf(isOrdered, false);
        if (node < 0)
        {
            return null;
        }

        // Every omitted node depends on another omitted node, so this walk must reach a cycle.
        var path = new List<int>();
        while (!path.Contains(node))
        {
            path.Add(node);
            node = needs[node].Find(needed => !isOrdered[needed]);
        }

        return [.. path[path.IndexOf(node)..], node];
    }
}
