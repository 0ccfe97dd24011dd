using Mynah.Pipelines.Plans;

namespace Mynah.Runner.Tests.Git;

public sealed class ClonerTests
{
    private const string History = "init; commit 1; git tag -am old v1; commit 2; commit 3; git tag v3";

    private const string Diverged = """
        export GIT_COMMITTER_DATE='@1000000000 +0000'
        init; seq 5 >file; echo kept | tee kept >gone; commit base; git branch topic
        sed -i 5s/.*/theirs/ file; echo added >added; rm gone; commit theirs
        git checkout -q topic; sed -i 1s/.*/ours/ file; commit ours
        """;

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
    public async Task NamesAreNotUtf8_KeptByteForByte()
    {
        using var repository = new Repository($"init; {Repository.MakeRawNames}");

        await repository.CloneAsync();

        Assert.Equal(
            repository.InUsers(Repository.ListRawNames),
            repository.InClone($"git status -s; {Repository.ListRawNames}"));
    }

    [Fact]
    public async Task MergeIsAsked_TheSameMergeCommitEachTime()
    {
        using var repository = new Repository(Diverged);
        var clone = new Clone { Depth = 2, Target = new("main", IsMerged: true) { AuthorName = "CI" } };

        var head = await repository.CloneAsync(clone);

        Assert.Equal("ours\n2\n3\n4\ntheirs\nadded\nkept", repository.InClone("git status -s; cat file added kept"));
        var target = repository.InUsers("git rev-parse main");
        Assert.Equal($"{head}\n{target}\n{target}", repository.InClone("git rev-parse HEAD^1 HEAD^2 origin/main"));
        var merged = repository.InClone("git log -1 --format='%an %H %ct'");
        Assert.Matches("^CI .* 1000000000$", merged);
        await repository.CloneAsync(clone);
        Assert.Equal(merged, repository.InClone("git log -1 --format='%an %H %ct'"));
    }

    [Fact]
    public async Task MergeConflicts_FailsAndNamesTheFiles()
    {
        using var repository = new Repository($"{Diverged}; echo other >added; echo edited >gone");

        var error = await Assert.ThrowsAsync<StepException>(
            () => repository.CloneAsync(new Clone { Target = new("main", IsMerged: true) }));

        Assert.Equal(Fault.Step, error.Fault);
        Assert.StartsWith("the pull request conflicts with main in added, gone;", error.Message);
    }

    [Fact]
    public async Task TargetIsOnlyFetched_StepsCanCompareWithIt()
    {
        using var repository = new Repository(Diverged);

        await repository.CloneAsync(new Clone { Target = new("main", IsMerged: false) });
        Assert.Equal("file", repository.InClone("test ! -e added; git diff --name-only origin/main...HEAD"));

        await repository.CloneAsync(new Clone { Target = new("absent", IsMerged: true) });
        Assert.Contains("the target branch absent is neither fetched nor merged", repository.Record.Log);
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
        Assert.Equal("text", repository.InClone("ls .git/hooks; grep spy .git/config || cat .git/info/exclude file"));
    }
}
