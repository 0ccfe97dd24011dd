using Mynah.Pipelines.Triggers;
using Mynah.Protocol.Api;
using Mynah.Server.Forges.Statuses;
using Mynah.Server.Platform.Options;

namespace Mynah.Server.Tests.Forges;

public sealed class StatusTests
{
    private const string Step = "steps: [{name: test, image: sh, commands: ['test $N != 2']}]";

    [Fact]
    public async Task EachWorkflow_HasAStatusThatBranchProtectionCanRelyOn()
    {
        var name = "🚀" + new string('n', 240);
        await using var team = await Team.StartAsync(ForgeType.Github, $"matrix: {{N: [1, 2]}}\n{Step}", options =>
            options with { StatusContext = new StatusContext("a-long-way-to-say-ci") });
        team.Server.StartAgent();
        await team.ActivateAsync();

        var sha = await team.PushAsync(
            (".woodpecker/after.yaml", $"depends_on: [build]\n{Step}"),
            (".woodpecker/tags.yaml", $"when: {{event: tag}}\n{Step}"),
            ($".woodpecker/{name}.yaml", "steps: [{name: test, image: sh, commands: ['true']}]"));
        await team.AwaitAsync("failure");

        var last = (await team.StatusesAsync(sha))
            .GroupBy(status => status.Text("context")!["a-long-way-to-say-ci/push/".Length..])
            .OrderBy(statuses => statuses.Key, StringComparer.Ordinal)
            .Select(statuses => $"{statuses.Key[..Math.Min(statuses.Key.Length, 7)]} {statuses.Last()["state"]}");
        Assert.Equal(["after error", "build/1 success", "build/2 failure", "nnnnnnn success"], last);
    }

    [Theory]
    [InlineData("{{ .owner }}/{{.repo}}:{{ .event }}:{{ .workflow }}-{{ .axis_id }}", "acme/shop/api:pr:{{ .repo }}-0")]
    [InlineData("{{ .context }}{{ if .axis_id }}/{{ .axis_id }}{{ end }}", "ci/mynah")]
    [InlineData("{{ .workflow | upper }}", null)]
    public void Format_IsFilledInOrRefused(string format, string? expected)
    {
        var status = new QueuedStatus("", "", EventKind.PullRequest, 1) { Workflow = "{{ .repo }}" };
        var repository = new Server.Directory.Repositories.Repository { ForgeName = "acme/shop/api" };

        Assert.Equal(
            expected,
            StatusContext.IsFormat(format) ? status.ContextIn(repository, new StatusContext(Format: format)) : null);
    }
}
