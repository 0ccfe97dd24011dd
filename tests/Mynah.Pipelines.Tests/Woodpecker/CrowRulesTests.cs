using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using static Mynah.Pipelines.Tests.Woodpecker.Project;

namespace Mynah.Pipelines.Tests.Woodpecker;

public sealed class CrowRulesTests
{
    [Theory]
    [InlineData(EventKind.Push, "", "", true)]
    [InlineData(EventKind.Deployment, "prod-eu", "migrate", true)]
    [InlineData(EventKind.Deployment, "staging", "migrate", false)]
    [InlineData(EventKind.Deployment, "prod-eu", "deploy", false)]
    public void EnvironmentAndTask_FilterOnlyDeployments(EventKind kind, string target, string task, bool runs)
    {
        var request = CrowFile("when: {environment: 'prod-*', task: migrate}\n" + OneStep).On(kind);
        request = request with { Trigger = request.Trigger with { DeployTarget = target, DeployTask = task } };

        Assert.Equal(runs, request.Workflow().Skip is null);
        Assert.Empty(request.Warnings());
    }

    [Fact]
    public void BadEnvironmentFilter_RefusedByCrowAndIgnoredByWoodpecker()
    {
        const string Text = "when: {environment: [[a]]}\n" + OneStep;

        Assert.Contains("must be text", CrowFile(Text).Error().Message);
        Assert.Contains(WoodpeckerFile(Text).Warnings(), warning => warning.Message.Contains("is ignored"));
    }

    [Fact]
    public void TaskFilter_IgnoredWithAWarningElsewhere() =>
        Assert.Contains("ignored under .woodpecker", StepWith("when: {task: [a]}").Warning().Message);

    [Theory]
    [InlineData(".crow.yaml", "", false)]
    [InlineData(".crow.yaml", "when: {event: manual}", false)]
    [InlineData(".crow.yaml", "when: [{event: manual}, {evaluate: 'task == \"tidy\"'}]", true)]
    [InlineData(".mynah.yaml", "", true)]
    [InlineData(".woodpecker.yaml", "when: {event: manual}", true)]
    public void ManualTaskVariable_SelectsWorkflowsWithEvaluate(string file, string when, bool runs)
    {
        var request = Of((file, $"{when}\n{OneStep}")).On(EventKind.Manual);

        Assert.Null(request.Step().Skip);
        Assert.Equal(runs, request.WithManual("task", "tidy").Step().Skip is null);
    }

    [Theory]
    [InlineData(".crow.yaml", "manual")]
    [InlineData(".mynah.yaml", "global")]
    public void ManualAndGlobalVariable_SubstitutedByDialect(string file, string winner)
    {
        var request = Of((file, "steps: [{name: s, image: 'i:${V}'}]"));

        var step = request.WithGlobal("V", "global").WithManual("V", "manual").Step();

        Assert.Equal($"i:{winner}", step.Run().Container.Image);
    }

    [Fact]
    public void Labels_SplitAtBarsAndDropTheReservedPrefix()
    {
        var labels = CrowFile("labels: {agent: a|b, crowci/org-id: 1}\n" + OneStep).Workflow().Labels;

        Assert.Equal(["agent", "repo"], labels.Keys.Order());
        Assert.Equal(["a", "b"], labels["agent"]);
    }

    [Fact]
    public void StatusAsAMap_ReadsItsInclude() => Assert.Equal(
        Outcomes.Failure,
        CrowFile("steps: [{name: s, image: i, when: {status: {include: failure}}}]").Step().RunsOn);

    [Theory]
    [InlineData(EventKind.Cron)]
    [InlineData(EventKind.Deployment)]
    public void Options_DoNotBindCronJobsOrDeployments(EventKind kind) => Assert.Equal(
        "other",
        CrowFile("variables: {V: {options: [a]}}\n" + OneStep).On(kind).WithManual("V", "other").Variable("V"));

    [Fact]
    public void Jsonnet_ReadsGlobalAndManualVariablesAndTheWorkspace()
    {
        var request = Of((
            ".crow.jsonnet",
            "{steps: [{name: 's', image: 'i', commands: std.map(std.extVar, ['G', 'M', 'CI_WORKSPACE'])}]}"));

        var step = request.WithGlobal("G", "global").WithManual("M", "${G}").Step();

        Assert.Equal(["global", "${G}", "/crow/src/git.example/acme/app"], step.Run().Commands);
    }

    [Fact]
    public void PullRequestTitle_IsEventTextOnPullRequestsOnly()
    {
        var push = CrowFile("steps:\n- name: s\n  image: i\n  environment:\n    T: ${CI_COMMIT_PULL_REQUEST_TITLE}");
        var pull = push.On(EventKind.PullRequest);
        var titled = pull.Trigger.PullRequest! with { Title = "fix: a # b" };
        pull = pull with { Trigger = pull.Trigger with { PullRequest = titled } };

        Assert.Null(push.Variable("CI_COMMIT_PULL_REQUEST_TITLE"));
        Assert.Equal(("fix: a # b", "fix: a # b"), (pull.Variable("CI_COMMIT_PULL_REQUEST_TITLE"), pull.Variable("T")));
    }
}
