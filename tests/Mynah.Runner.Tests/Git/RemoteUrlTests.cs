using Mynah.Runner.Git;

namespace Mynah.Runner.Tests.Git;

public sealed class RemoteUrlTests
{
    [Theory]
    [InlineData("git@git.test:acme/app.git", "https://git.test acme/app")]
    [InlineData("ssh://git@git.test:2222/acme/app", "https://git.test acme/app")]
    [InlineData("http://ada:word@git.test:3000/a/b/app.git/", "http://git.test:3000 a/b/app")]
    [InlineData("/srv/a:b/app.git", null)]
    public void Address_SplitIntoSiteAndPath(string url, string? expected) =>
        Assert.Equal(expected, RemoteUrl.Parse(url) is { } remote ? $"{remote.Site} {remote.Path}" : null);

    [Theory]
    [InlineData("https://token@git.test/a@b", "https://git.test/a@b")]
    [InlineData("ssh://ada:w@rd@git.test/app", "ssh://git.test/app")]
    [InlineData("ssh://git@git.test/app", "ssh://git@git.test/app")]
    [InlineData("git@git.test:app", "git@git.test:app")]
    public void Credentials_Dropped(string url, string expected) =>
        Assert.Equal(expected, RemoteUrl.WithoutCredentials(url));

    [Theory]
    [InlineData("https://git.test/acme/app.git/", "../../other/lib", "https://git.test/other/lib")]
    [InlineData("https://git.test/acme/app", "./lib", "https://git.test/acme/app/lib")]
    [InlineData("git@git.test:app", "../lib", "git@git.test:lib")]
    [InlineData("https://git.test/acme/app", "git@far.test:lib", "git@far.test:lib")]
    public void SubmodulesUrl_ResolvedAgainstItsParents(string parent, string url, string expected) =>
        Assert.Equal(expected, RemoteUrl.Resolve(parent, url));
}
