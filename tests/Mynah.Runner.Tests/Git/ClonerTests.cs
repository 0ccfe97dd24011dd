using Mynah.Pipelines.Plans;

namespace Mynah.Runner.Tests.Git;

public sealed class ClonerTests
{
    private const string History = "init; commit 1; git tag -am old v1; commit 2; commit 3; git tag v3";

    [Theory]
    [InlineData(1, false, "1")]
    [InlineData(2, false, "2")]
    [InlineData(null, false, "3")]
    [InlineData(null, true, "3 v1 v3")]
    public async Task DepthAndTags_Honoured(int? depth, bool tags, string expected)
    {
        using var repository = new Repository(History);

        await repository.CloneAsync(new Clone { Depth = depth, Tags = tags });

        Assert.Equal(expected, repository.InClone("echo $(git rev-list --count HEAD; git tag)"));
    }

    [Fact]
    public async Task BranchAndRevision_CheckedOutWithNoTraceOfThisMachine()
    {
        using var repository = new Repository(History) { Origin = "https://ada:hunter22@git.test/app.git" };

        await repository.CloneAsync(new Clone { Branch = "fix/it", Revision = "refs/tags/v1" });

        Assert.Equal(
            "1 fix/it https://git.test/app.git",
            repository.InClone("echo $(git log --format=%s; git branch --show-current; git remote get-url origin)"));
        Assert.Equal("", repository.InClone("grep -rlE 'hunter22|/scratch/|checkout: ' .git || true"));
    }

    [Theory]
    [InlineData("missing", null, "cannot fetch missing")]
    [InlineData("main:refs/heads/x", null, "is not the name of a commit or a ref")]
    [InlineData("main", "../../../user", "transport 'file' not allowed")]
    public async Task RevisionOrRemoteIsBad_TheStepsFault(string revision, string? remote, string message)
    {
        using var repository = new Repository(History);

        var error = await Assert.ThrowsAsync<StepException>(
            () => repository.CloneAsync(new Clone { Revision = revision, Remote = remote }));

        Assert.Equal(Fault.Step, error.Fault);
        Assert.Contains(message, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task OddNamesLinksAndModes_Kept()
    {
        using var repository = new Repository("""
            init; mkdir -p 'a b/-c' "$(printf '%0200d' 0)"; ln -s .. up; ln -s missing dangling
            touch 'a b/-c/*' ':(glob)' 'back\slash' "$(printf 'new\nline')" größe dot. "$(printf '%0200d/%0200d' 0 1)"
            echo >tool; chmod +x tool
            """);
        const string Listing = "find . -name .git -prune -o -print | sort; readlink up dangling; test -x tool";

        await repository.CloneAsync();

        Assert.Equal(repository.InUsers(Listing), repository.InClone($"git status -s; {Listing}"));
    }

    [Fact]
    public async Task NameIsNotUtf8_SaysSo()
    {
        using var repository = new Repository("""init; touch "caf$(printf '\351')" """);

        var error = await Assert.ThrowsAsync<StepException>(() => repository.CloneAsync());

        Assert.Equal("the name of \"caf\uFFFD\" is not UTF-8, so the file cannot be copied", error.Message);
    }

    [Fact]
    public async Task HooksAndFilters_NeitherRunNorCopied()
    {
        using var repository = new Repository("""
            init; echo '* filter=spy' >.gitattributes; echo text >file; commit 1; touch new; mkdir -p .git/hooks
            for hook in post-checkout post-index-change reference-transaction pre-commit spy; do
              printf '#!/bin/sh\ntouch "%s/ran"\n' "$PWD" >.git/hooks/$hook; chmod +x .git/hooks/$hook
            done
            for key in filter.spy.smudge core.fsmonitor; do git config $key "$PWD/.git/hooks/spy"; done
            """);

        await repository.CloneAsync();

        Assert.Equal("file\nnew", repository.InUsers("ls"));
        Assert.Equal("text", repository.InClone("test ! -e .git/hooks; grep spy .git/config || cat file"));
    }
}
