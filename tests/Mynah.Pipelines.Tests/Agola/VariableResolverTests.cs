using Mynah.Pipelines.Planning;
using static Mynah.Pipelines.Tests.Agola.AgolaProject;

namespace Mynah.Pipelines.Tests.Agola;

public sealed class VariableResolverTests
{
    [Theory]
    [InlineData("refs/heads/main", new[] { 5 })]
    [InlineData("refs/heads/topic", new int[0])]
    public void EmptyVariable_WarnedOfOnceAndOnlyWhereATaskRuns(string reference, int[] lines)
    {
        static string Task(string name, string branch) =>
            $"name: {name}, {Runtime}, when: {{branch: {branch}}}, environment: {{A: {{from_variable: V}}}}, "
            + "steps: [run: make]";
        var config = RunOf(Task("a", "never"), Task("b", "main"), Task("c", "main"));

        var result = Planner.Plan(new(new AgolaProject((".agola/config.yml", config)), At(reference))
        {
            StoredVariables = new Dictionary<string, string?> { ["V"] = "there is no secret", ["UNUSED"] = "why" },
        });

        Assert.Equal(lines, result.Diagnostics.Select(warning => warning.Span.Line));
    }
}
