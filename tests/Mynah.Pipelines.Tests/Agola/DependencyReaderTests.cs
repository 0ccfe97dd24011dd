using CsCheck;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Tests.Patterns;
using static Mynah.Pipelines.Tests.Agola.AgolaProject;

namespace Mynah.Pipelines.Tests.Agola;

public sealed class DependencyReaderTests
{
    [Theory]
    [InlineData("task", Outcomes.Success)]
    [InlineData("{task: task}", Outcomes.Success)]
    [InlineData("{task: []}", Outcomes.Success)]
    [InlineData("{task: [on_failure, on_skipped]}", Outcomes.Failure | Outcomes.Skipped)]
    [InlineData("{Task: task, Conditions: [on_success, on_failure]}", Outcomes.Success | Outcomes.Failure)]
    public void EveryForm_GivesItsConditions(string entry, Outcomes accepts)
    {
        var workflows = Workflows(RunOf(Needing("child", entry), Needing("task")));

        Assert.Equal([new Dependency(1, accepts)], workflows[0].Needs);
        Assert.Equal([false, true], workflows.Select(task => task.DropsOutOnFailure));
    }

    [Fact]
    public void LaterRun_NeedsItsOwnTasksEvenSkippedOnes()
    {
        var workflows = Workflows($$$"""
            runs:
            - {name: one, tasks: [{name: a, {{{Runtime}}}}]}
            - {name: two, tasks: [{name: a, {{{Runtime}}}, when: {tag: v1}}, {name: b, {{{Runtime}}}, depends: [a]}]}
            """);

        Assert.Equal([new Dependency(1, Outcomes.Success)], workflows[2].Needs);
        Assert.Null(workflows[2].Skip);
    }

    [Fact]
    public void ParentAndItsAncestor_BothAccepted() =>
        Assert.Equal(2, Workflows(RunOf(Needing("a"), Needing("b", "a"), Needing("c", "a, b")))[2].Needs.Count);

    [Fact]
    public void UnknownCondition_WarnsAndNeverHolds()
    {
        var result = PlanYaml(RunOf(Needing("a"), Needing("b", "{a: [on_sucess]}")));

        Assert.Equal("did you mean \"on_success\"?", Assert.Single(result.Diagnostics).Hint);
        Assert.Equal([new Dependency(0, Outcomes.None)], result.Plan!.Workflows[1].Needs);
    }

    [Theory]
    [InlineData("biuld", "depends on \"biuld\", which is no task of its run")]
    [InlineData("build, {build: [on_failure]}", "depends on \"build\" twice")]
    [InlineData("ship", "circular dependency: \"ship\" -> \"ship\"")]
    [InlineData("{build: on_failure}", "needs a \"task\"")]
    [InlineData("[build]", "a name or a map")]
    public void BadEntry_Refused(string entries, string reason) =>
        Assert.Contains(reason, Refusal(RunOf(Needing("build"), Needing("ship", entries))).Message);

    [Fact]
    public void Cycle_RefusedWithOnlyItsMembers() => Assert.Equal(
        "circular dependency: \"b\" -> \"c\" -> \"b\"",
        Refusal(RunOf(Needing("a", "b"), Needing("b", "d, c"), Needing("c", "b"), Needing("d"))).Message);

    [Fact]
    public void AnyGraph_RefusedExactlyWhenItCannotBeOrdered() => Gen.Int[0, 4].Array[0, 2].Array[5].ForAll(parents =>
    {
        HashSet<int> ordered = [];
        for (var round = 0; round < parents.Length; round++)
        {
            ordered.UnionWith([.. Enumerable.Range(0, 5).Where(task => ordered.IsSupersetOf(parents[task]))]);
        }

        var config = RunOf(parents.Select((own, task) => Needing($"{task}", string.Join(", ", own.Distinct()))));
        Assert.Equal(ordered.Count == parents.Length, PlanYaml(config).Plan is not null);
    }, count: 300);

    private static string Needing(string name, string entries = "") =>
        $"name: {name}, {Runtime}, depends: [{entries}]";
}
