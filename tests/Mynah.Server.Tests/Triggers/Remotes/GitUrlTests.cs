using Mynah.Git;

namespace Mynah.Server.Tests.Triggers.Remotes;

public sealed class GitUrlTests
{
    [Theory]
    [InlineData("HTTPS://ada:p%40ss@Git.Test:443/a/b.git/", "https://git.test/a/b.git")]
    [InlineData("http://token@[::1]:3000/a%20b", "http://[::1]:3000/a%20b")]
    [InlineData("git@git.test:a/b.git", "git@git.test:a/b.git")]
    [InlineData("git.test:/srv/b.git", "ssh://git.test/srv/b.git")]
    [InlineData("ssh://git@git.test:2222/~ada/b", "ssh://git@git.test:2222/~ada/b")]
    [InlineData("git://0x7f.1/b", "git://127.0.0.1/b")]
    [InlineData("file:///srv/b", null)]
    [InlineData("/srv/b", null)]
    [InlineData("./a:b", null)]
    [InlineData("fd::7", null)]
    [InlineData("ssh://-oA=b/c", null)]
    [InlineData("ssh://-oA=b@git.test/c", null)]
    [InlineData("ssh://git:pass@git.test/c", null)]
    [InlineData("git.test:-x", null)]
    [InlineData("ssh://git.test/a@%5Bother.test%5D/b", null)]
    [InlineData("https://git.test/a/%2e%2e/b", null)]
    [InlineData("https://git.test/a%0Ab", null)]
    [InlineData("https://git.test/a?b", null)]
    [InlineData("https://git.test:99999/a", null)]
    public void Text_ReadOrRefused(string text, string? expected) =>
        Assert.Equal(expected, GitUrl.TryParse(text)?.ToString());

    [Theory]
    [InlineData("https://git.test/a/b.git", "../c.git", "https://git.test/a/c.git")]
    [InlineData("https://git.test/a/b.git", "./c", "https://git.test/a/b.git/c")]
    [InlineData("git@git.test:a/b.git", "../../c/d.git", "git@git.test:c/d.git")]
    public void RelativeUrl_ResolvedAsGitDoes(string parent, string text, string expected) =>
        Assert.Equal(expected, GitUrl.Parse(parent).Resolve(text).ToString());

    [Fact]
    public void RelativeUrlClimbsToTheHost_Refused() =>
        Assert.Throws<GitException>(() => GitUrl.Parse("https://git.test/a").Resolve("../../other.test/b"));

    [Fact]
    public async Task GitRuns_WithNoneOfThisUsersEnvironment()
    {
        using var folder = new TemporaryFolder();
        var git = new GitProcess(folder.Path, ["show-environment"]) { Config = ["alias.show-environment=!env"] };

        var lines = (await git.ReadAsync(TestContext.Current.CancellationToken)).Split('\n');

        Assert.Contains("HOME=/dev/null", lines);
        var names = lines.Select(line => line.Split('=')[0])
            .Where(name => !name.StartsWith("GIT_", StringComparison.Ordinal))
            .Where(name => !name.EndsWith("_proxy", StringComparison.OrdinalIgnoreCase));
        Assert.Empty(names.Except(["HOME", "PATH", "TMPDIR", "LC_ALL", "PWD", "SHLVL", "_"]));
    }
}
