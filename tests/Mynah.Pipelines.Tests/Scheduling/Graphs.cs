using CsCheck;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;

namespace Mynah.Pipelines.Tests.Scheduling;

/// <summary>Plans that hold nothing but their order.</summary>
internal static class Graphs
{
    /// <summary>For each node its parents, without cycles. A parent may stand later in the list.</summary>
    public static Gen<int[][]> Any { get; } = Gen.Select(Gen.Int[0, 100], Gen.Int[0, 511]).Array[1, 9].Select(nodes =>
        nodes.Select(node => Enumerable.Range(0, nodes.Length)
            .Where(parent => nodes[parent].Item1 < node.Item1 && (node.Item2 >> parent & 1) == 1)
            .ToArray()).ToArray());

    public static Step Step(string name, params int[] after) =>
        new() { Name = name, Source = SourceSpan.StartOf("test"), Action = new Clone(), After = after };

    public static Workflow Workflow(string name, params int[] needs) => new()
    {
        Name = name,
        Source = SourceSpan.StartOf("test"),
        Steps = [Step("work")],
        Needs = [.. needs.Select(need => new Dependency(need, Outcomes.Success))],
    };

    public static T Pick<T>(this Random random, params T[] choices) => choices[random.Next(choices.Length)];

    public static IEnumerable<int> Ancestors(int[][] graph, int node) =>
        graph[node].SelectMany(parent => Ancestors(graph, parent).Append(parent)).Distinct();
}
