using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using static Mynah.Pipelines.Tests.Woodpecker.Project;

namespace Mynah.Pipelines.Tests.Woodpecker.Workflows;

public sealed class DependencyTests
{
    private const string Filtered = "when: {event: tag}";
    private const string OptionalApi = "depends_on: [{name: api, optional: true}]";

    [Theory]
    [InlineData(".mynah", "lint")]
    [InlineData(".crow", "")]
    [InlineData(".woodpecker", "")]
    public void FilteredOutDependency_HandsItsOwnOnOnlyUnderMynah(string folder, string expected)
    {
        var request = Folder(
            folder,
            ("lint", ""),
            ("lib", $"depends_on: lint\n{Filtered}"),
            ("api", "depends_on: lib"),
            ("ship", OptionalApi));

        Assert.Equal(expected, NeedsOf(request, "ship"));
    }

    [Fact]
    public void CycleThroughAFilteredOutWorkflow_Refused() => Assert.Contains(
        "cycle",
        Folder(".mynah", ("api", $"depends_on: ship\n{Filtered}"), ("ship", OptionalApi)).Error().Message);

    [Theory]
    [InlineData(".woodpecker", OptionalApi, true)]
    [InlineData(".crow", OptionalApi, true)]
    [InlineData(".mynah", OptionalApi, false)]
    [InlineData(".crow", "depends_on: [api]", false)]
    [InlineData(".crow", "depends_on: [{name: api, optional: true}, lint]", false)]
    [InlineData(".crow", "depends_on: [{name: api, optional: true}, docs]", false)]
    public void DependencyThatAFilterCanLose_DrawsAWarning(string folder, string ship, bool warns)
    {
        var request = Folder(
            folder,
            ("lint", ""),
            ("api", "depends_on: lint\nwhen: {path: 'api/**'}"),
            ("docs", "depends_on: lint"),
            ("ship", ship));

        Assert.All([request, request.Linted(), request.Changing("README.md")], one => Assert.Equal(
            warns ? ["add \"lint\" to \"depends_on\""] : [],
            one.Warnings().Select(warning => warning.Hint)));
    }

    [Theory]
    [InlineData("depends_on: [a, b]\nruns_on: [failure]", "any_failure")]
    [InlineData("depends_on: [a, b]\nwhen: {status: failure}", "any_failure")]
    [InlineData("depends_on: [grid]\nruns_on: [failure]", "any_failure")]
    [InlineData("runs_on: [any_failure]", "depends_on")]
    [InlineData("depends_on: [a]\nruns_on: [failure]", null)]
    [InlineData("depends_on: [a, b]\nruns_on: [success, failure]", null)]
    [InlineData("depends_on: [a, b]\nruns_on: [any_failure]", null)]
    public void NotifierThatWouldMissFailures_DrawsAWarning(string keys, string? hint)
    {
        var request = Folder(".woodpecker", ("a", ""), ("b", ""), ("grid", "matrix: {N: [1, 2]}"), ("tell", keys));

        Assert.Equal(hint, request.Warnings().SingleOrDefault()?.Hint?.Split('"')[1]);
    }

    [Fact]
    public void MisspeltRunsOn_RefusedOnlyUnderMynah()
    {
        const string Text = OneStep + "runs_on: [any_falure]";

        Assert.Equal(2, MynahFile(Text).Error().Span.Line);
        Assert.Equal("did you mean \"any_failure\"?", WoodpeckerFile(Text).Warning().Hint);
    }

    [Fact]
    public void AnyFailureWhenNoDependencyRuns_Skipped()
    {
        var request = Folder(".mynah", ("api", Filtered), ("tell", $"{OptionalApi}\nruns_on: any_failure"));

        Assert.Contains("no dependency runs", request.Workflows()[1].Skip!.Reason);
    }

    [Fact]
    public void DeploymentWithArtifacts_EveryWorkflowRestoresThem() => Assert.IsType<RestoreArtifacts>(
        (MynahFile(OneStep) with { ArtifactsFrom = 7 }).Step("restore-artifacts").Action);

    private static string NeedsOf(PlanRequest request, string name)
    {
        var workflows = request.Workflows();
        var needs = workflows.Single(workflow => workflow.Name == name).Needs;
        return string.Join(' ', needs.Select(need => workflows[need.Workflow].Name));
    }
}
