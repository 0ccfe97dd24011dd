using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using static Mynah.Pipelines.Tests.Woodpecker.Project;

namespace Mynah.Pipelines.Tests.Woodpecker.Conditions;

public sealed class WhenTests
{
    [Theory]
    [InlineData("[]", EventKind.Cron, true)]
    [InlineData("{branch: null}", EventKind.Push, true)]
    [InlineData("[{event: tag}, {event: push, branch: main}]", EventKind.Push, true)]
    [InlineData("[{event: tag, branch: main}, {event: push, branch: dev}]", EventKind.Push, false)]
    [InlineData("{branch: {include: 'm*', exclude: main}}", EventKind.Push, false)]
    [InlineData("{branch: {exclude: dev}}", EventKind.Push, true)]
    [InlineData("{branch: dev}", EventKind.Tag, true)]
    [InlineData("{branch: dev}", EventKind.Release, false)]
    [InlineData("{branch: topic}", EventKind.PullRequest, false)]
    [InlineData("{ref: 'refs/tags/v*'}", EventKind.Tag, true)]
    [InlineData("{ref: 'v*'}", EventKind.Tag, false)]
    [InlineData("{ref: 'refs/heads/main/**'}", EventKind.Push, true)]
    [InlineData("{repo: 'acme/*'}", EventKind.Push, true)]
    [InlineData("{instance: ci.example}", EventKind.Push, false)]
    [InlineData("{cron: nightly}", EventKind.Push, true)]
    [InlineData("{cron: nightly}", EventKind.Cron, false)]
    [InlineData("{path: {include: x, on_empty: false}}", EventKind.Push, false)]
    [InlineData("{path: {include: x, on_empty: false}}", EventKind.Manual, true)]
    [InlineData("{event: pull_request_closed}", EventKind.PullRequestMerged, true)]
    [InlineData("{event: pull_request_metadata}", EventKind.PullRequestEdited, true)]
    [InlineData("{event: 'pull*'}", EventKind.PullRequest, true)]
    [InlineData("{event: {exclude: push}}", EventKind.Push, false)]
    [InlineData("{environment: production}", EventKind.Deployment, false)]
    [InlineData("{evaluate: 'CI_REPO == \"acme/app\" && UNSET == \"\"'}", EventKind.Push, true)]
    [InlineData("{evaluate: 'CI_COMMIT_TAG != \"\"'}", EventKind.Push, false)]
    public void Filter_DecidesForStepsAndWorkflowsAlike(string when, EventKind kind, bool runs)
    {
        Assert.Equal(runs, StepWith($"when: {when}").On(kind).Step().Skip is null);
        Assert.Equal(runs, WoodpeckerFile($"when: {when}\n{OneStep}").On(kind).Workflow().Skip is null);
    }

    [Theory]
    [InlineData("'src/**'", "src/a/b.c README.md", true)]
    [InlineData("'src/*'", "src/a/b.c", false)]
    [InlineData("{exclude: '*.md'}", "README.md", false)]
    [InlineData("{exclude: '*.md'}", "README.md a.c", true)]
    [InlineData("{include: '*.md', exclude: README.md}", "README.md a.c", true)]
    [InlineData("{include: x, ignore_message: 'FIX'}", "a.c", true)]
    public void ChangedFiles_JudgedAlikeInEveryDialect(string path, string changed, bool runs)
    {
        var text = $"when: {{path: {path}}}\n{OneStep}";

        Assert.All(
            [WoodpeckerFile(text), CrowFile(text), MynahFile(text)],
            request => Assert.Equal(runs, request.Changing(changed.Split(' ')).Workflow().Skip is null));
    }

    [Theory]
    [InlineData("{include: src}", true)]
    [InlineData("{include: src, on_empty: false}", false)]
    [InlineData("{include: docs, on_empty: false}", true)]
    public void UnlistedChangesBesideListedOnes_EitherCanMatch(string path, bool runs)
    {
        var request = WoodpeckerFile($"when: {{path: {path}}}\n{OneStep}").Changing("docs");

        request = request with { Trigger = request.Trigger with { HasUnlistedChanges = true } };

        Assert.Equal(runs, request.Workflow().Skip is null);
    }

    [Fact]
    public void LargeChangeInALargeRepository_StaysWithinTheLimit()
    {
        var steps = Enumerable.Range(0, 200).Select(i => $"- {{image: x, when: {{path: ['s{i}/**', '**/*.e{i}']}}}}\n");
        var request = WoodpeckerFile("steps:\n" + string.Concat(steps))
            .Changing([.. Enumerable.Range(0, 5000).Select(i => $"s7/some/deep/folder/with/a/long/name/{i}.txt")]);

        Assert.Equal("clone step-7(clone)", request.Workflow().Order());
    }

    [Fact]
    public void PatternsThatCostTooMuch_Refused()
    {
        var request = StepWith($"when: {{path: '*{new string('a', 4000)}*'}}").Changing(new string('a', 200_000));

        Assert.Contains("limit", request.Error().Message);
    }

    [Theory]
    [InlineData("{A: 1.10, B: 'x*'}", "True False False False")]
    [InlineData("{include: {A: 1.10}}", "True True False False")]
    [InlineData("{exclude: {A: 1.10, B: x}}", "False True True True")]
    public void MatrixFilter_PicksCombinations(string filter, string runs)
    {
        var text = $"matrix: {{A: [1.10, 2], B: [x, y]}}\nsteps: [{{name: s, image: x, when: {{matrix: {filter}}}}}]";

        var workflows = WoodpeckerFile(text).Workflows();

        Assert.Equal(runs, string.Join(' ', workflows.Select(one => one.Step("s").Skip is null)));
    }

    [Fact]
    public void Platform_IsTheRunnersOrElseTheLabel()
    {
        var request = WoodpeckerFile($"labels: {{platform: linux/arm64}}\nwhen: {{platform: '*/arm64'}}\n{OneStep}");

        Assert.Null(request.Workflow().Skip);
        Assert.NotNull((request with { Platform = "linux/amd64" }).Workflow().Skip);
    }

    [Fact]
    public void LocalFalse_SkipsOnlyLocalRuns()
    {
        var request = StepWith("when: {local: false}");

        Assert.Null(request.Step().Skip);
        Assert.NotNull((request with { IsLocal = true }).Step().Skip);
    }

    [Fact]
    public void NoEntryMatches_TheNearestMissIsNamedWithItsLine()
    {
        var workflow = WoodpeckerFile($"when:\n- event: tag\n- event: push\n  branch: dev\n{OneStep}").Workflow();

        Assert.Equal(
            "branch \"main\" does not match \"dev\"; event \"push\" does not match \"tag\"",
            workflow.Skip?.Reason);
        Assert.Equal(4, workflow.Skip?.Source?.Line);
        Assert.Equal([workflow.Skip, workflow.Skip], workflow.Steps.Select(step => step.Skip));
    }

    [Fact]
    public void StatusOfAnEntryThatDidNotMatch_CountsOnlyInCrow()
    {
        var text = "steps: [{name: s, image: x, when: [{event: push}, {event: tag, status: failure}]}]";

        Assert.Equal(Outcomes.Success, WoodpeckerFile(text).Step().RunsOn);
        Assert.Equal(Outcomes.Failure, WoodpeckerFile(text).On(EventKind.Tag).Step().RunsOn);
        Assert.Equal(Outcomes.Success | Outcomes.Failure, CrowFile(text).Step().RunsOn);
    }

    [Theory]
    [InlineData("a [CI  Skip] b", EventKind.Push, true)]
    [InlineData("[x]\n[skipci]", EventKind.PullRequest, true)]
    [InlineData("[skip ci]", EventKind.Tag, false)]
    [InlineData("[skip ci later]", EventKind.Push, false)]
    public void SkipMarker_SkipsPushesAndPullRequests(string message, EventKind kind, bool skips) =>
        Assert.Equal(skips, WoodpeckerFile(OneStep).On(kind).Saying(message).Workflow().Skip is not null);

    [Fact]
    public void BadExpressionThatTheTriggerHides_FoundByLint()
    {
        var request = StepWith("when: [{event: push}, {evaluate: 'a &&'}]");

        Assert.Empty(request.Warnings());
        Assert.Contains("evaluate", request.Linted().Error().Message);
        Assert.Contains("evaluate", request.On(EventKind.Tag).Error().Message);
    }

    [Fact]
    public void ExpressionThatFailsForThisTrigger_OnlyWarnsInLint()
    {
        var request = StepWith("when: {evaluate: 'int(CI_COMMIT_PULL_REQUEST) > 5'}");

        Assert.Equal(request.Error().Message, request.Linted().Warning().Message);
        Assert.Null(request.On(EventKind.PullRequest).Step().Skip);
    }

    [Theory]
    [InlineData("{event: pull-request}", "did you mean \"pull_request\"")]
    [InlineData("{event: pull_request_merged}", "pull_request_closed")]
    [InlineData("{brnach: main}", "did you mean \"branch\"")]
    [InlineData("{branch: '[a'}", "never match")]
    [InlineData("{status: failed}", "no status")]
    [InlineData("{evaluate: '\"${CI_COMMIT_BRANCH}\" == \"a\"'}", "pasted into an expression")]
    public void FilterThatCannotWork_DrawsAWarning(string when, string words) =>
        Assert.Contains(words, DiagnosticText.Format(StepWith($"when: {when}").Warning()));
}
