using Mynah.Pipelines.Plans;

namespace Mynah.Pipelines.Scheduling;

/// <summary>Finds the direct and indirect dependencies of a workflow or a step, earliest first.</summary>
public static class Ancestry
{
    public static IReadOnlyList<int> OfWorkflow(Plan plan, int id) =>
    [
        .. Depths(id, workflow => plan.Workflows[workflow].Needs.Select(need => need.Workflow))
            .OrderBy(ancestor => ancestor.Value)
            .ThenBy(ancestor => plan.Workflows[ancestor.Key].Name, StringComparer.Ordinal)
            .ThenBy(ancestor => ancestor.Key)
            .Select(ancestor => ancestor.Key),
    ];

    public static IReadOnlyList<int> OfStep(IReadOnlyList<Step> steps, int id) =>
    [
        .. Depths(id, step => steps[step].After)
            .OrderBy(ancestor => ancestor.Value)
            .ThenBy(ancestor => ancestor.Key)
            .Select(ancestor => ancestor.Key),
    ];

    /// <summary>Returns the length of the longest chain that leads to each ancestor.</summary>
    private static Dictionary<int, int> Depths(int start, Func<int, IEnumerable<int>> parents)
    {
        // Iterative, because a chain can be as long as the config allows.
        var depths = new Dictionary<int, int>();
        var waiting = new Stack<int>([start]);
        while (waiting.TryPeek(out var node))
        {
            var unknown = parents(node).Where(parent => !depths.ContainsKey(parent)).ToList();
            if (unknown.Count == 0)
            {
                depths[waiting.Pop()] = parents(node).Select(parent => depths[parent] + 1).DefaultIfEmpty().Max();
            }

            unknown.ForEach(waiting.Push);
        }

        depths.Remove(start);
        return depths;
    }
}
