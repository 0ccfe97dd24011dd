using Mynah.Pipelines.Triggers;

namespace Mynah.Cli.Tests.Triggers;

public sealed class GitTriggerTests : TriggerScenario
{
    [Fact]
    public async Task Checkout_IsAPushOfItsHead()
    {
        App.Commit("Subject\n\nBody");
        App.Git("switch", "--quiet", "--create", "feature/x");

        var trigger = await ReadAsync();

        var commit = trigger.Commit;
        Assert.Equal((EventKind.Push, App.Git("rev-parse", "HEAD")), (trigger.Event, commit.Sha));
        Assert.Equal(("refs/heads/feature/x", "feature/x"), (commit.Ref, commit.Branch));
        Assert.Equal("Subject\n\nBody", commit.Message);
        Assert.Equal(("Test", "test@example.com"), (commit.Author, commit.AuthorEmail));
        Assert.Equal(("local/app", "main"), (trigger.Repository.FullName, trigger.Repository.DefaultBranch));
        Assert.Empty(trigger.ChangedFiles);
    }

    [Fact]
    public async Task NoRepository_IsAPushToMain() => Assert.Equal("refs/heads/main", (await ReadAsync()).Commit.Ref);

    [Fact]
    public async Task DetachedHead_IsOnNoRealBranch()
    {
        App.Commit();
        App.Git("switch", "--quiet", "--detach");

        Assert.Equal("HEAD", (await ReadAsync()).Commit.Branch);
    }

    [Theory]
    [InlineData("git@forge.test:acme/team/site.git")]
    [InlineData("https://user:password@forge.test/acme/team/site")]
    public async Task Origin_NamesTheRepositoryWithoutItsLogin(string url)
    {
        App.Commit();
        App.Git("remote", "add", "origin", url);
        App.Git("update-ref", "refs/remotes/origin/trunk", "HEAD");
        App.Git("symbolic-ref", "refs/remotes/origin/HEAD", "refs/remotes/origin/trunk");

        var repository = (await ReadAsync()).Repository;

        Assert.Equal(("acme/team", "site", "trunk"), (repository.Owner, repository.Name, repository.DefaultBranch));
        Assert.Equal("https://forge.test/acme/team/site.git", repository.CloneUrl);
        Assert.Equal("https://forge.test/a/b.git", (await ReadAsync("--repo", "a/b")).Repository.CloneUrl);
    }

    [Fact]
    public async Task Upstream_ChangesSinceThenAreKnown()
    {
        App.Write("old", "");
        App.Write("part/edited", "");
        App.WriteScript("part/.mynah.yaml", "true");
        App.Commit();
        App.Git("switch", "--quiet", "--create", "work", "--track", "main");
        App.Write("committed é", "");
        App.Commit("Second");
        App.Write("part/edited", "more");
        App.Write("part/new/file", "");

        Assert.Equal(["committed é", "part/edited", "part/new/file"], (await ReadAsync()).ChangedFiles);
        Assert.Equal(["a", "b/c"], (await ReadAsync("--changed", "./a", "--changed", "b/c")).ChangedFiles);
        App.Current = $"{App.Root}/part";
        Assert.Equal(["edited", "new/file"], (await ReadAsync()).ChangedFiles);
    }
}
