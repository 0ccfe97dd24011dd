using static Mynah.Pipelines.Tests.Woodpecker.Project;

namespace Mynah.Pipelines.Tests.Woodpecker.Documents;

public sealed class RepeatedKeysTests
{
    private const string TwoReports =
        "steps:\n  report: {image: a, commands: [one]}\n  report: {image: b, commands: ['${CI}']}";

    [Theory]
    [InlineData(".woodpecker.yaml", "report")]
    [InlineData(".crow.yaml", "report (2)")]
    [InlineData(".mynah.yaml", "report (2)")]
    public void TwoStepsUnderOneKey_BothRun(string file, string second)
    {
        var steps = Of((file, TwoReports)).Workflow().Steps.Skip(1);

        Assert.Equal(["report a", $"{second} b"], steps.Select(step => $"{step.Name} {step.Run().Container.Image}"));
    }

    [Theory]
    [InlineData("variables: {image: &a x, image: &b y}\n")]
    [InlineData("variables: [&a {image: x, image: y}, {<<: *a, <<: 3}, {{ key }}]\n")]
    [InlineData("x-anchors: {a: 1, a: 2}\n")]
    public void MapThatIsNeverRead_MayRepeatAKey(string anchors)
    {
        Assert.Equal("clone s(clone)", WoodpeckerFile(anchors + OneStep).Workflow().Order());
        Assert.Equal("clone s(clone)", Of((".mynah.yaml", anchors + OneStep)).Workflow().Order());
    }

    [Theory]
    [InlineData("x: 1\nx: 2\n" + OneStep)]
    [InlineData("labels: {a: 1,\n a: 2}\n" + OneStep)]
    [InlineData("matrix: {A: [1],\n A: [2]}\n" + OneStep)]
    [InlineData("when: [{branch: {include: a,\n include: b}}]\n" + OneStep)]
    [InlineData("steps: {s: {image: a,\n image: b, commands: [c]}}")]
    [InlineData("steps: [{image: a, settings: {deep: [{k: 1,\n k: 2}]}}]")]
    [InlineData("variables: [&a {image: a,\n image: b}]\nsteps: [{<<: *a, commands: [c]}]")]
    [InlineData("variables: [&a {image: a}]\nsteps: [{<<: *a, <<: *a, commands: [c]}]")]
    public void MapThatIsRead_RefusesARepeatedKey(string text)
    {
        foreach (var file in (string[])[".woodpecker.yaml", ".mynah.yaml"])
        {
            var error = Of((file, text)).Error();

            Assert.Contains("is repeated", error.Message);
            Assert.Equal(2, error.Span.Line);
        }
    }

    [Fact]
    public void UnderAKeyThatWoodpeckerIgnores_OnlyMynahFilesAreRefused()
    {
        const string Text = "cache: [{key: a, key: b, paths: [c]}]\n" + OneStep;

        Assert.Contains("is repeated", WoodpeckerFile(Text).Warning().Message);
        Assert.Contains("is repeated", Of((".mynah.yaml", Text)).Error().Message);
    }

    [Fact]
    public void Crow_TakesTheLastWithAWarning()
    {
        var request = CrowFile("steps: [{name: s, image: a, image: b, commands: [c]}]");

        Assert.Equal("b", request.Step().Run().Container.Image);
        Assert.Contains("is repeated", request.Warning().Message);
    }

    [Theory]
    [InlineData("approval: true\napproval: false\n")]
    [InlineData("approval: {required: true, required: false}\n")]
    [InlineData("when: {branch: never}\n${CI_COMMIT_MESSAGE}: x\n")]
    public void Crow_LetsNoRepeatedKeyRemoveAnApprovalOrComeFromOutside(string keys) =>
        Assert.Contains("is repeated", CrowFile(keys + OneStep).Saying("when").Error().Message);

    [Fact]
    public void EmptyItems_DroppedFromListsOfStrings()
    {
        var container = StepWith("commands: [c], ports: [80, ~], extra_hosts: [null]").Step().Run().Container;

        Assert.Single(container.Ports);
        Assert.Empty(container.ExtraHosts);
    }

    [Theory]
    [InlineData(".woodpecker.yaml", "{A: [x, ~, '']}", "x|")]
    [InlineData(".woodpecker.yaml", "{A: [~], B: [y]}", "y")]
    [InlineData(".woodpecker.yaml", "{include: [{A: x}, ~]}", "x|")]
    [InlineData(".crow.yaml", "{A: [x, ~, '']}", "x||")]
    public void EmptyMatrixItem_ReadAsTheOriginalDoes(string file, string matrix, string combinations)
    {
        var workflows = Of((file, $"matrix: {matrix}\n{OneStep}")).Workflows();

        Assert.Equal(
            combinations,
            string.Join('|', workflows.Select(one => string.Join(',', one.Matrix.Select(axis => axis.Value)))));
    }
}
