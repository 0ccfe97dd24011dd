using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using static Mynah.Pipelines.Tests.Woodpecker.Project;

namespace Mynah.Pipelines.Tests.Woodpecker.Steps;

public sealed class StepOrderTests
{
    [Theory]
    [InlineData("a | b, when: {event: tag} | c", "a(clone) c(a)", "a(clone) c(a)")]
    [InlineData("a | b, depends_on: []", "a(clone) b(clone)", "a(clone) b(clone)")]
    [InlineData("a | b, depends_on: [], when: {event: tag} | c", "a(clone) c(a)", "a(clone) c(a)")]
    [InlineData("c, depends_on: a | a | b", "c(a,b) a(clone) b(clone)", "c(a) a(clone) b(clone)")]
    [InlineData("a, group: g | b, group: g | c", "a(clone) b(clone) c(a,b)", "a(clone) b(clone) c(a,b)")]
    [InlineData("a, when: {event: tag} | b, depends_on: [{name: a, optional: true}]", "b(clone)", "b(clone)")]
    [InlineData("a | a", "a(clone) a(a)", "a(clone) a (2)(a)")]
    [InlineData("a, when: {event: tag} | a | b, depends_on: a", "a(clone) b(a)", "a(clone) b(a)")]
    [InlineData("a | b, depends_on: a, when: {event: tag} | c, depends_on: b", "filtered out", "a(clone) c(a)")]
    [InlineData("a, depends_on: clone", "no such step", "a(clone)")]
    [InlineData("a | a, depends_on: []", "two steps", "a(clone) a (2)(clone)")]
    [InlineData("a, depends_on: x, when: {event: tag} | b", "no such step", "no such step")]
    [InlineData("a, depends_on: b | b, depends_on: c | c, depends_on: b", "\"b\" -> \"c\" -> \"b\"", "cycle")]
    public void Steps_OrderedOrRefusedByDialect(string steps, string inWoodpecker, string inCrow)
    {
        Check(WoodpeckerFile(Steps(steps)), inWoodpecker);
        Check(CrowFile(Steps(steps)), inCrow);

        static void Check(PlanRequest request, string expected)
        {
            if (expected.EndsWith(')'))
            {
                Assert.Equal("clone " + expected, request.Workflow().Order());
            }
            else
            {
                Assert.Contains(expected, request.Error().Message);
            }
        }
    }

    [Fact]
    public void StepsOfOneLevel_ShareTheirList()
    {
        var workflow = WoodpeckerFile(Steps("a | b | c, depends_on: a | d, depends_on: b")).Workflow();

        Assert.Same(workflow.Step("c").After, workflow.Step("d").After);
    }

    [Fact]
    public void Lint_FindsAHiddenCycleAndOnlyWarnsOfAFilteredDependency()
    {
        var cycle = WoodpeckerFile(Steps("a, depends_on: a, when: {event: tag} | b"));
        var filtered = WoodpeckerFile(Steps("a, when: {event: tag} | b, depends_on: a"));

        Assert.Empty(cycle.Warnings());
        Assert.Contains("cycle", cycle.Linted().Error().Message);
        Assert.Contains("optional: true", filtered.Linted().Warning().Hint);
    }

    private static string Steps(string steps) =>
        "steps:\n" + string.Concat(steps.Split(" | ").Select(step => $"- {{image: x, name: {step}}}\n"));
}
