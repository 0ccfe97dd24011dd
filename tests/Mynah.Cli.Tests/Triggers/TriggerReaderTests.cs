using Mynah.Pipelines.Triggers;

namespace Mynah.Cli.Tests.Triggers;

public sealed class TriggerReaderTests : TriggerScenario
{
    [Theory]
    [InlineData("--branch dev", "push refs/heads/dev dev")]
    [InlineData("--ref refs/heads/a/b", "push refs/heads/a/b a/b")]
    [InlineData("--tag v2", "tag refs/tags/v2 ")]
    [InlineData("--ref refs/tags/v2", "tag refs/tags/v2 ")]
    [InlineData("--event tag", "tag refs/tags/v1 ")]
    [InlineData("--event release", "release refs/tags/v1 work")]
    [InlineData("--pull-request 7", "pull_request refs/pull/7/head main")]
    [InlineData("--ref refs/merge-requests/7/head", "pull_request refs/merge-requests/7/head main")]
    [InlineData("--event pull_request_closed --target-branch x", "pull_request_closed refs/pull/1/head x")]
    [InlineData("--cron nightly", "cron refs/heads/work work")]
    [InlineData("--event deployment --tag v2", "deployment refs/tags/v2 work")]
    public async Task Options_GiveEventRefAndBranch(string line, string expected)
    {
        App.Commit();
        App.Git("tag", "v1");
        App.Git("switch", "--quiet", "--create", "work");

        var trigger = await ReadAsync(line.Split(' '));

        Assert.Equal(expected, $"{trigger.Event.Name()} {trigger.Commit.Ref} {trigger.Commit.Branch}");
    }

    [Fact]
    public async Task PullRequest_HasItsBranchesAndLabels()
    {
        var trigger = await ReadAsync(
            "--pull-request 7 --branch a --target-branch b --title Fix --label x --label y".Split(' '));

        var request = trigger.PullRequest!;
        Assert.Equal(("7", "a", "b"), (request.Number, request.SourceBranch, request.TargetBranch));
        Assert.Equal("Fix", request.Title);
        Assert.Equal(["x", "y"], request.Labels);
    }

    [Fact]
    public async Task CronAndTarget_Named()
    {
        var trigger = await ReadAsync("--cron", "nightly", "--deploy-target", "staging");

        Assert.Equal(("nightly", "staging"), (trigger.CronJob, trigger.DeployTarget));
    }

    [Theory]
    [InlineData("--event psh", "did you mean \"push\"?")]
    [InlineData("--tag v1 --cron x", "choose with --event")]
    [InlineData("--ref main", "--ref: \"main\" is not refs/heads/NAME")]
    [InlineData("--pull-request seven", "is not a number")]
    [InlineData("--repo app", "is not OWNER/NAME")]
    [InlineData("--repo ../app", "is not OWNER/NAME")]
    [InlineData("--tag ", "--tag: the name is empty")]
    public async Task Nonsense_Refused(string line, string message) => Assert.Contains(
        message,
        (await Assert.ThrowsAsync<InputException>(() => ReadAsync(line.Split(' ')))).Message);
}
