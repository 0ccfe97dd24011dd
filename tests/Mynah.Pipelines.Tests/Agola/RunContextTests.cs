using Mynah.Pipelines.Agola;
using static Mynah.Pipelines.Tests.Agola.AgolaProject;

namespace Mynah.Pipelines.Tests.Agola;

public sealed class RunContextTests
{
    [Theory]
    [InlineData("refs/heads/fix/login", "branch", "fix/login", "", "")]
    [InlineData("refs/tags/v1", "tag", "", "v1", "")]
    [InlineData("refs/pull/7/head", "pull_request", "", "", "7")]
    public void Trigger_IsBranchTagOrPullRequest(string reference, string type, string branch, string tag, string id)
    {
        var variables = new RunContext(At(reference) with { Pipeline = new() { Number = 12 } }).Variables();

        Assert.Equal(
            ["true", type, reference, branch, tag, id, Sha, "12"],
            [
                variables["CI"], variables["AGOLA_GIT_REF_TYPE"], variables["AGOLA_GIT_REF"],
                variables["AGOLA_GIT_BRANCH"], variables["AGOLA_GIT_TAG"], variables["AGOLA_PULL_REQUEST_ID"],
                variables["AGOLA_GIT_COMMITSHA"], variables["AGOLA_RUN_COUNTER"],
            ]);
    }

    [Theory]
    [InlineData("https://x:token@git.example/a@b.git", "https://git.example/a@b.git", "git.example", "22")]
    [InlineData("ssh://git@git.example:2222/a.git", "ssh://git@git.example:2222/a.git", "git.example", "2222")]
    [InlineData("git@git.example:a/b.git", "git@git.example:a/b.git", "git.example", "22")]
    [InlineData("/home/ada/app", "/home/ada/app", "", "22")]
    public void CloneUrl_GivesHostAndPortButNoLogin(string url, string shown, string host, string port)
    {
        var variables = new RunContext(At("refs/heads/main") with { Repository = new("a", "b") { CloneUrl = url } })
            .Variables();

        Assert.Equal(
            (shown, host, port),
            (variables["AGOLA_REPOSITORY_URL"], variables["AGOLA_GIT_HOST"], variables["AGOLA_GIT_PORT"]));
    }
}
