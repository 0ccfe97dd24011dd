using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using static Mynah.Pipelines.Tests.Woodpecker.Project;

namespace Mynah.Pipelines.Tests.Woodpecker.Variables;

public sealed class VariableTests
{
    [Theory]
    [InlineData(EventKind.Push, "CI", "woodpecker")]
    [InlineData(EventKind.Push, "CI_COMMIT_TAG", null)]
    [InlineData(EventKind.Push, "CI_COMMIT_PRERELEASE", null)]
    [InlineData(EventKind.Push, "CI_PREV_PIPELINE_NUMBER", "0")]
    [InlineData(EventKind.Push, "CI_REPO_TRUSTED", "false")]
    [InlineData(EventKind.Push, "CI_PIPELINE_FILES", "[]")]
    [InlineData(EventKind.Push, "CI_WORKSPACE", "<Workspace>")]
    [InlineData(EventKind.Push, "CI_OUTPUT", "<OutputFile>")]
    [InlineData(EventKind.Push, "CI_STEP_NAME", "s")]
    [InlineData(EventKind.Push, "SHELL", "/bin/sh")]
    [InlineData(EventKind.Push, "DRONE_BUILD_STATUS", "<Status>")]
    [InlineData(EventKind.Push, "DRONE_REPO_BRANCH", "main")]
    [InlineData(EventKind.Push, "DRONE_TAG", null)]
    [InlineData(EventKind.Push, "PULLREQUEST_DRONE_PULL_REQUEST", "0")]
    [InlineData(EventKind.Release, "CI_COMMIT_TAG", "v1.20")]
    [InlineData(EventKind.Release, "CI_PIPELINE_RELEASE_PRE", "false")]
    [InlineData(EventKind.PullRequest, "CI_COMMIT_REFSPEC", "topic:main")]
    [InlineData(EventKind.PullRequest, "PULLREQUEST_DRONE_PULL_REQUEST", "7")]
    [InlineData(EventKind.PullRequestMerged, "CI_PIPELINE_EVENT", "pull_request_closed")]
    public void BuiltIn_SetOnlyWhereItApplies(EventKind kind, string name, string? expected) =>
        Assert.Equal(expected, WoodpeckerFile(OneStep).On(kind).Variable(name));

    [Fact]
    public void ChangedFiles_ListedUpToFiveHundred()
    {
        var request = WoodpeckerFile(OneStep);

        Assert.Equal("""["a b","c\"d"]""", request.Changing("a b", "c\"d").Variable("CI_PIPELINE_FILES"));
        Assert.Null(request.Changing([.. Enumerable.Repeat("a", 501)]).Variable("CI_PIPELINE_FILES"));
    }

    [Fact]
    public void PreviousPipeline_HasItsOwnVariables()
    {
        var request = WoodpeckerFile(OneStep);
        var previous = request.On(EventKind.PullRequest).Trigger with { Pipeline = new() { Status = "failure" } };
        request = request with { Trigger = Push with { Previous = previous } };

        Assert.Equal("failure", request.Variable("CI_PREV_PIPELINE_STATUS"));
        Assert.Equal("topic", request.Variable("CI_PREV_COMMIT_SOURCE_BRANCH"));
        Assert.Equal(Push.Commit.Sha, request.Variable("DRONE_COMMIT_BEFORE"));
    }

    [Theory]
    [InlineData("CI_REPO", "acme/app")]
    [InlineData("CI_COMMIT_BRANCH", "own")]
    [InlineData("DRONE_BRANCH", "own")]
    [InlineData("DRONE_REPO", "own")]
    [InlineData("CI_WORKSPACE", "own")]
    [InlineData("CI_OUTPUT", "own")]
    [InlineData("CI_STEP_NAME", "s")]
    [InlineData("CI_PIPELINE_STATUS", "<Status>")]
    public void Override_WorksWhereverItDoesInWoodpecker(string name, string expected) => Assert.Equal(
        expected,
        StepWith("environment: {CI_COMMIT_BRANCH: own, DRONE_REPO: own, CI_WORKSPACE: own, CI_OUTPUT: own, "
                + "CI_STEP_NAME: own, CI_PIPELINE_STATUS: own}")
            .WithGlobal("CI_REPO", "global")
            .Variable(name));

    [Theory]
    [InlineData("matrix: {DRONE_TAG: [own]}")]
    [InlineData("variables: {DRONE_TAG: own}")]
    public void DroneNameSetElsewhereInTheFile_Kept(string keys) =>
        Assert.Equal("own", CrowFile($"{keys}\n{OneStep}").On(EventKind.Tag).Variable("DRONE_TAG"));

    [Fact]
    public void HugeEvent_NoVariablePassesTheKernelsLimit()
    {
        var files = Enumerable.Range(0, 490).Select(number => $"{new string('d', 280)}/{number}").ToArray();
        var request = WoodpeckerFile(OneStep).Changing(files).Saying("a\0" + new string('€', 60_000));

        Assert.All(
            request.Workflow().Environment,
            one => Assert.InRange(System.Text.Encoding.UTF8.GetByteCount($"{one.Key}={one.Value.Text}"), 0, 131_071));
        Assert.Null(request.Variable("CI_PIPELINE_FILES"));
        Assert.Matches("^a€{43000,}$", request.Variable("CI_COMMIT_MESSAGE"));
    }

    [Theory]
    [InlineData("M")]
    [InlineData("MANUAL")]
    public void MatrixOrManualVariable_ReachesPluginsOnlyInCrow(string name)
    {
        var text = "matrix: {M: [v]}\nsteps: [{name: s, image: x}, {name: shell, image: x, commands: env}]";

        Assert.Null(WoodpeckerFile(text).WithManual("MANUAL", "v").Variable(name));
        Assert.Equal("v", WoodpeckerFile(text).WithManual("MANUAL", "v").Variable(name, "shell"));
        Assert.Equal("v", CrowFile(text).WithManual("MANUAL", "v").Variable(name));
    }

    [Fact]
    public void DeclaredVariables_FeedCrowBelowEveryOtherSource()
    {
        var text = """
            variables:
              BOX: 1.10
              REGION: {default: eu, description: where}
              PLACE: ${CI_REPO_NAME}-${REGION}
              CI_REPO: not/this
              anchors: {image: x}
            steps: [{name: s, image: x, commands: ['${BOX} ${PLACE} ${CI_REPO} ${CI_WORKSPACE}']}]
            """;

        Assert.Equal(["1.10 app-eu acme/app /crow/src/git.example/acme/app"], CrowFile(text).Step().Run().Commands);
        Assert.Equal("app-us", CrowFile(text).WithManual("REGION", "us").Variable("PLACE"));
        Assert.Equal("us", CrowFile(text).WithGlobal("REGION", "us").Variable("REGION"));
        Assert.Equal("acme/app", CrowFile(text).Variable("CI_REPO"));
        Assert.Null(WoodpeckerFile(text).Variable("BOX"));
    }

    [Fact]
    public void ManualPipeline_HeldToRequiredAndOptions()
    {
        var request = CrowFile($"variables: {{STAGE: {{required: true, options: [dev, prod]}}}}\n{OneStep}");

        Assert.Empty(request.Warnings());
        Assert.Contains("required", request.On(EventKind.Manual).Error().Message);
        Assert.Contains("options", request.On(EventKind.Manual).WithManual("STAGE", "prdo").Error().Message);
        Assert.Equal("prod", request.On(EventKind.Manual).WithManual("STAGE", "prod").Variable("STAGE"));
    }
}
