using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using static Mynah.Pipelines.Tests.Woodpecker.Project;

namespace Mynah.Pipelines.Tests.Woodpecker.Workflows;

public sealed class WorkflowTests
{
    [Fact]
    public void EveryKindOfStep_InItsPlace()
    {
        var workflows = Folder(
            ".mynah",
            ("a", "artifacts: out"),
            ("b", "depends_on: a"),
            ("c", "depends_on: b\nartifacts: out\ncache: {key: k, paths: p}\nservices: {x: {image: x}, y: {image: x}}"),
            ("d", "")).Workflows();

        Assert.Equal(
            "clone restore-cache(clone) restore-artifacts(restore-cache) x(restore-artifacts) y(restore-artifacts) "
                + "s(x,y) save-cache(s) save-artifacts(s)",
            workflows[2].Order());
        Assert.Equal("clone s(clone)", workflows[3].Order());
    }

    [Theory]
    [InlineData("", Outcomes.Success)]
    [InlineData("runs_on: [failure]", Outcomes.Failure | Outcomes.Skipped)]
    [InlineData("runs_on: [success, failure]", Outcomes.Any)]
    [InlineData("when: {status: failure}", Outcomes.Failure | Outcomes.Skipped)]
    public void Dependency_StandsForEveryCombinationThatRuns(string keys, Outcomes accepts)
    {
        var request = Folder(
            ".woodpecker",
            ("a", "matrix: {V: [1, 2, 3]}\nwhen: {evaluate: 'V != \"2\"'}"),
            ("b", $"depends_on: [a]\n{keys}"));

        Assert.Equal([new Dependency(0, accepts), new Dependency(2, accepts)], request.Workflows()[3].Needs);
    }

    [Fact]
    public void FilteredDependency_DropsItsDependantsUnlessOptional()
    {
        var workflows = Folder(
            ".woodpecker",
            ("a", "depends_on: b\nruns_on: [success, failure]"),
            ("b", "depends_on: c"),
            ("c", "when: {event: tag}"),
            ("d", "depends_on: [{name: a, optional: true}]")).Workflows();

        Assert.Equal([false, false, false, true], workflows.Select(workflow => workflow.Skip is null));
        Assert.Equal("depends_on: the workflow \"b\" does not run", workflows[0].Skip?.Reason);
        Assert.All(workflows[0].Steps, step => Assert.NotNull(step.Skip));
        Assert.Empty(workflows[3].Needs);
    }

    [Fact]
    public void UnknownDependency_WarnsAndDrops()
    {
        var request = Folder(".woodpecker", ("build", ""), ("ship", "depends_on: build.yaml"));

        Assert.Equal("did you mean \"build\"?", request.Warning().Hint);
        Assert.NotNull(request.Workflows()[1].Skip);
    }

    [Fact]
    public void OneFileNamedOnTheCommandLine_RunsWithoutItsSiblings()
    {
        var request = Folder(".crow", ("a", ""), ("b", "depends_on: a")) with { ConfigPaths = [".crow/b.yaml"] };

        Assert.Null((request with { IsLocal = true }).Workflow().Skip);
        Assert.NotNull(request.Workflow().Skip);
    }

    [Fact]
    public void Cycle_Refused() => Assert.Contains(
        "\"a\" -> \"b\" -> \"a\"",
        Folder(".woodpecker", ("a", "depends_on: b"), ("b", "depends_on: a")).Error().Message);

    [Fact]
    public void NameKeys_RenameOnlyInCrow()
    {
        var named = "name: general-${S}\nmatrix: {include: [{S: dev, Name: 'special-${S}'}, {S: prod}]}";
        (string, string)[] files = [("a", named), ("b", "depends_on: a"), ("c", "depends_on: general-prod")];

        var crow = Folder(".crow", files).Workflows();

        Assert.Equal(["special-dev", "general-prod", "b", "c"], crow.Select(workflow => workflow.Name));
        Assert.Equal("special-dev", crow[0].Environment["CI_WORKFLOW_NAME"].Text);
        Assert.Equal([2, 1], crow.Skip(2).Select(workflow => workflow.Needs.Count));
        Assert.Equal("a", Folder(".woodpecker", files).Workflows()[0].Name);
    }

    [Fact]
    public void EveryStepFilteredOut_LeavesTheCloneOnlyInWoodpecker()
    {
        var text = "cache: {key: k, paths: p}\nservices: [{image: x}]\nsteps: [{image: x, when: {event: tag}}]";

        Assert.Equal("clone", WoodpeckerFile(text).Workflow().Order());
        Assert.NotNull(WoodpeckerFile("skip_clone: true\n" + text).Workflow().Skip);
        Assert.NotNull(CrowFile(text).Workflow().Skip);
    }

    [Theory]
    [InlineData("null", "/woodpecker", "src/git.example/acme/app", null)]
    [InlineData("{base: /go/, path: ./a//b}", "/go", "a/b", "/woodpecker")]
    [InlineData("{path: .}", "/woodpecker", "", null)]
    public void Workspace_MovesForAllButPlugins(string written, string folder, string path, string? pluginBase)
    {
        var workflow = WoodpeckerFile($"workspace: {written}\nsteps: {{p: {{image: x}}, c: {{image: x, commands: a}}}}")
            .Workflow();

        Assert.Equal((folder, path), (workflow.Workspace?.Base, workflow.Workspace?.Path));
        Assert.Equal(pluginBase, workflow.Step("p").Run().Container.WorkspaceBase);
        Assert.Null(workflow.Step("c").Run().Container.WorkspaceBase);
    }

    [Fact]
    public void Labels_LoseEmptyValuesAndGainTheRepository() => Assert.Equal(
        ["platform=linux/arm64", "zone=1|b", "repo=acme/app"],
        WoodpeckerFile($"platform: linux/arm64\nlabels: {{zone: [1, b], host: '', repo: other/app}}\n{OneStep}")
            .Workflow().Labels.Select(label => $"{label.Key}={string.Join('|', label.Value)}"));

    [Theory]
    [InlineData("2", 2, "woodpecker")]
    [InlineData("{limit: 1, group: 'on-${CI_COMMIT_BRANCH}'}", 1, "on-main")]
    [InlineData("0", null, null)]
    public void Concurrency_HasALimitAndAGroup(string written, int? limit, string? group)
    {
        var concurrency = WoodpeckerFile($"concurrency: {written}\n{OneStep}").Workflow().Concurrency;

        Assert.Equal((limit, group), (concurrency?.Limit, concurrency?.Group));
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("- a", "must be a map")]
    [InlineData("steps: []", "no steps")]
    [InlineData(OneStep + "pipeline: [{image: x}]", "both")]
    [InlineData(OneStep + "services: [{name: a, image: x}, {name: a, image: x}]", "two services")]
    [InlineData(OneStep + "workspace: {base: go}", "absolute")]
    [InlineData(OneStep + "workspace: {path: ../etc}", "out of its base")]
    public void BadWorkflow_Refused(string text, string words) =>
        Assert.Contains(words, MynahFile(text).Error().Message);

    [Fact]
    public void Woodpecker2File_RunsWithWarnings()
    {
        var request = WoodpeckerFile("branches: {exclude: main}\nnetworks: {}\npipeline: {s: {image: x}}");

        Assert.Equal(Enumerable.Repeat("deprecated", 3), request.Warnings().Select(one => one.Message.Split(' ')[^1]));
        Assert.NotNull(request.Workflow().Skip);
        Assert.Null(request.On(EventKind.Tag).Workflow().Skip);
    }

    [Fact]
    public void Notify_DrawsAWarning() => Assert.Contains("notify", CrowFile(OneStep + "notify: {}").Warning().Message);
}
