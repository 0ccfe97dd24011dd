using Mynah.Protocol.Api;

namespace Mynah.Server.Tests.Forges;

public sealed class MergedPullRequestTests
{
    private const string Look = """
        when: {event: pull_request}
        steps:
          - name: look
            image: sh
            commands: ["echo got: $CI_COMMIT_REF $(ls; git cat-file -t $CI_COMMIT_SHA; git branch -r)"]
        """;

    [Fact]
    public async Task GitHubHasMergeRef_BuiltMergedAndAConflictFailsTheClone()
    {
        await using var team = await Team.StartAsync(ForgeType.Github, Look, options => options with
        {
            Configured = [options.Configured[0] with { AdditionalOptions = new ForgeExtras(MergeRef: true) }],
        });
        var head = await OpenBehindTargetAsync(team);

        var merged = await team.AwaitAsync("success");
        Assert.Contains("got: refs/pull/1/merge ours theirs commit origin/main", await team.LogAsync(merged, "look"));
        Assert.Equal("success", (await team.StatusesAsync(head))[^1].Text("state"));

        // A restart merges the target as it is by then.
        await team.PushAsync(("ours", "other text"));
        await team.PipelinesAsync();
        await team.Ada.PostAsync($"{team.Route}/pipelines/{merged["number"]}");
        var conflict = await team.AwaitAsync("failure");
        Assert.Contains(
            await team.LogAsync(conflict, "clone"),
            line => line.Contains("the pull request conflicts with main in ours;"));
    }

    [Theory]
    [InlineData("{}", "ours commit")]
    [InlineData("{merge_pull_request: true}", "ours theirs commit origin/main")]
    [InlineData("{fetch_target_branch: true}", "ours commit origin/main")]
    public async Task CloneSettings_MergeOrFetchTheTarget(string settings, string expected)
    {
        var clone = $"clone: {{git: {{image: woodpeckerci/plugin-git, settings: {settings}}}}}";
        await using var team = await Team.StartAsync(ForgeType.Gitea, $"{Look}\n{clone}");
        await OpenBehindTargetAsync(team);

        var pipeline = await team.AwaitAsync("success");

        Assert.Contains($"got: refs/pull/1/head {expected}", await team.LogAsync(pipeline, "look"));
    }

    /// <summary>Opens a pull request, moves its target on, and pushes to it again. Gives its head.</summary>
    private static async Task<string> OpenBehindTargetAsync(Team team)
    {
        await team.ActivateAsync();
        await team.Forge.DoAsync(
            "openPull",
            new { repo = Team.Repo, by = "bob", source = "branch", branch = "topic", title = "Try" });
        await team.PushAsync(("theirs", "text"));
        var pushed = await team.Forge.DoAsync(
            "changePull",
            new { repo = Team.Repo, by = "bob", number = 1, action = "pushed", files = Team.Files(("ours", "text")) });
        await team.PipelinesAsync();
        team.Server.StartAgent();
        return pushed.Text("sha")!;
    }
}
