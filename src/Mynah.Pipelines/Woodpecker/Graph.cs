namespace Mynah.Pipelines.Woodpecker;

/// <summary>Numbered things that wait for one another.</summary>
internal static class Graph
{
    /// <summary>The nodes, each after all that it needs. Those in or behind a cycle are left out.</summary>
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

    /// <summary>Nodes of which each needs the next, ending with the first again; null if there are none.</summary>
    public static List<int>? FindCycle(IReadOnlyList<List<int>> needs)
    {
        var isOrdered = new bool[needs.Count];
        Order(needs).ForEach(node => isOrdered[node] = true);

        var node = Array.IndexOf(isOrdered, false);
        if (node < 0)
        {
            return null;
        }

        // Whatever was left out needs something else that was left out, so this walk must come round.
        var path = new List<int>();
        while (!path.Contains(node))
        {
            path.Add(node);
            node = needs[node].Find(needed => !isOrdered[needed]);
        }

        return [.. path[path.IndexOf(node)..], node];
    }
}
