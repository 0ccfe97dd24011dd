using Mynah.Pipelines.Triggers;
using static Mynah.Pipelines.Tests.Agola.AgolaProject;

namespace Mynah.Pipelines.Tests.Agola;

public sealed class WhenTests
{
    private const string Main = "refs/heads/main";
    private const string Tag = "refs/tags/v1.10";
    private const string Pull = "refs/pull/7/head";

    [Theory]
    [InlineData("null", Pull)]
    [InlineData("{branch: main}", Main)]
    [InlineData("{Branch: [dev, main]}", Main)]
    [InlineData("{branch: /ai/}", Main)]
    [InlineData("{branch: 1.10}", "refs/heads/1.10")]
    [InlineData("{branch: '##'}", "refs/heads/##")]
    [InlineData("{branch: {include: '#.*#', exclude: [dev]}}", Main)]
    [InlineData("{branch: main, tag: '/^v[[:digit:]]/', ref: refs/heads/other}", Tag)]
    [InlineData("{branch: {exclude: main}, ref: refs/heads/main}", Main)]
    [InlineData(@"{branch: main, ref: '#refs/pull/\d+/head#'}", Pull)]
    [InlineData("{ref: '#/refs/pull/.*#'}", Pull)]
    [InlineData("{ref: '#^/refs/pull/#'}", Pull)]
    [InlineData("{ref: /refs/heads/main}", Main)]
    public void Matching_Runs(string when, string reference) =>
        Assert.Null(ReadTask($"when: {when}", At(reference)).Skip);

    [Theory]
    [InlineData("{}", Main, "\"when\" takes nothing, and this is a branch")]
    [InlineData("{branch: [Main, 'm*']}", Main, "branch \"main\" does not match \"Main\" or \"m*\"")]
    [InlineData("{branch: [a, b, c, d, e, f, g]}", Main, "\"e\" or 2 more")]
    [InlineData("{branch: {exclude: dev}}", Main, "the branch filter includes nothing")]
    [InlineData("{branch: {include: /.*/, exclude: /^m/}}", Main, "branch \"main\" is excluded by \"/^m/\"")]
    [InlineData("{branch: /.*/}", Tag, "takes only branches, and this is a tag")]
    [InlineData("{branch: main, tag: /.*/}", Pull, "takes only branches and tags, and this is a pull request")]
    [InlineData("{tag: v1.10, ref: {exclude: /tags/}}", Tag, "ref \"refs/tags/v1.10\" is excluded by \"/tags/\"")]
    [InlineData("{ref: main}", Main, "ref \"refs/heads/main\" does not match \"main\"")]
    [InlineData("{ref: {include: /.*/, exclude: /refs/pull/7/head}}", Pull, "is excluded")]
    [InlineData("{ref: '#^/#'}", Main, "does not match")]
    public void NotMatching_SkippedWithTheFilterAndItsLine(string when, string reference, string reason)
    {
        var task = ReadTask($"steps: [clone],\n      when: {when}", At(reference));

        Assert.Contains(reason, task.Skip?.Reason);
        Assert.Equal(5, task.Skip?.Source?.Line);
        Assert.All(task.Steps, step => Assert.Equal((task.Skip, 0), (step.Skip, step.After.Count)));
    }

    [Fact]
    public void RunThatDoesNotMatch_SkipsEvenTasksThatDo()
    {
        var task = Assert.Single(Workflows($$$"""
            runs:
            - name: release
              when: {tag: /.*/}
              tasks: [{name: t, {{{Runtime}}}, when: {branch: main}}]
            """));

        Assert.Equal(3, task.Skip?.Source?.Line);
    }

    [Theory]
    [InlineData(EventKind.Push, "fix\n\n[ci skip] for now", true)]
    [InlineData(EventKind.Push, "[CI SKIP] [skip ci]", false)]
    [InlineData(EventKind.Manual, "[ci skip]", true)]
    [InlineData(EventKind.Cron, "[ci skip]", false)]
    [InlineData(EventKind.Release, "", true)]
    [InlineData(EventKind.PullRequestClosed, "", true)]
    public void MessageAndEvent_DecideWhetherAnythingRuns(EventKind kind, string message, bool skipped)
    {
        var trigger = At(Main) with { Event = kind, Commit = new(Sha, Main) { Message = message } };

        Assert.Equal(skipped, ReadTask("steps: []", trigger).Skip is not null);
    }

    [Theory]
    [InlineData("main", "must be a map")]
    [InlineData("{branch: {Include: main}}", "not \"Include\"")]
    [InlineData("{tag: '/(/'}", "not a valid regular expression")]
    [InlineData("{ref: [[a]]}", "must be text")]
    public void Malformed_Refused(string when, string reason) =>
        Assert.Contains(reason, Refusal(TaskWith($"when: {when}")).Message);
}
