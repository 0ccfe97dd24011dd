using Mynah.Pipelines.Plans;

namespace Mynah.Runner.Tests.Git;

public sealed class SnapshotTests
{
    [Fact]
    public async Task UncommittedChanges_BecomeARepeatableChildOfTheHead()
    {
        using var repository = new Repository("""
            init; echo ignored >.gitignore; echo old | tee edited deleted >staged; commit first
            echo new | tee edited staged untracked >ignored; git add staged; rm deleted
            """);

        var commit = await repository.CloneAsync();

        Assert.Equal("edited:new\nstaged:new\nuntracked:new", repository.InClone("git status -s; grep . *"));
        Assert.Equal(repository.InUsers("git rev-parse HEAD"), repository.InClone("git rev-parse HEAD^"));
        Assert.Equal(commit, await repository.CloneAsync());
    }

    [Theory]
    [InlineData("init; touch a; commit 1")]
    [InlineData("init --object-format=sha256; touch a; commit 1")]
    [InlineData("init; touch a; commit 1; touch b; commit 2; git checkout -q --detach HEAD^")]
    [InlineData("init; touch a; commit 1; git update-index --split-index; git gc -q")]
    [InlineData("init ../up; (cd ../up; commit 1; touch a; commit 2); git clone -q --depth 1 file://$PWD/../up .")]
    public async Task NothingHasChanged_TheHeadItself(string script)
    {
        using var repository = new Repository(script);

        Assert.Equal(repository.InUsers("git rev-parse HEAD"), await repository.CloneAsync());
        Assert.Equal("a", repository.InClone("git fsck --no-progress; ls"));
    }

    [Theory]
    [InlineData("", "")]
    [InlineData("init", "")]
    [InlineData("init; export GIT_COMMITTER_DATE='@1 +0000'; commit ancient", "")]
    [InlineData("init; touch outside; mkdir sub; touch sub/a; commit 1; cd sub", "sub")]
    [InlineData("init; echo sub >.gitignore; commit 1; mkdir sub; cd sub", "sub")]
    [InlineData("init main; cd main; commit 1; git worktree add -q ../linked; touch other; cd ../linked", "linked")]
    [InlineData(
        "init; mkdir sub; echo 1 >x; commit 1; git checkout -qb b; echo 2 >x; commit 2; git checkout -q main; "
            + "echo 3 >x; commit 3; git merge -q b || cd sub",
        "sub")]
    public async Task AnyKindOfFolder_HoldsItsOwnFiles(string script, string subfolder)
    {
        using var repository = new Repository($"{script}\necho ignored >.gitignore; touch a ignored");

        await repository.CloneAsync(subfolder: subfolder);

        Assert.Equal(".git\n.gitignore\na", repository.InClone("git status -s; ls -A"));
    }

    [Fact]
    public async Task Submodules_AreTakenAsTheyAreOrLeftEmptyWithAWarning()
    {
        using var repository = new Repository("""
            init ../lib; (cd ../lib; echo committed >file; commit 1)
            init; for name in clean dirty absent; do git submodule -q add "$PWD/../lib" $name; done; commit 1
            echo edited >dirty/file; git submodule -q deinit absent
            """);

        await repository.CloneAsync(new Clone { Submodules = true });
        Assert.Equal("clean/file:committed\ndirty/file:edited", repository.InClone("git status -s; grep . */file"));
        Assert.Contains("the submodule absent is empty", repository.Record.Log, StringComparison.Ordinal);

        await repository.CloneAsync();
        Assert.Equal("", repository.InClone("find clean dirty -type f"));
    }

    [Fact]
    public async Task Submodules_AreRegisteredUnderTheirUrls()
    {
        const string Script = """
            init ../lib; (cd ../lib; touch file; commit 1)
            init; for path in near far idle; do git submodule -q add --name my.$path "$PWD/../lib" $path; done
            git config -f .gitmodules submodule.my.near.url ../lib.git
            git config -f .gitmodules submodule.my.far.url https://ada:hunter22@far.test/lib
            git config -f .gitmodules submodule.my.idle.update none; commit 1
            """;
        using var repository = new Repository(Script) { Origin = "https://git.test/acme/app.git" };

        await repository.CloneAsync(new Clone { Submodules = true });

        Assert.Equal(
            "my.far https://far.test/lib\nmy.near https://git.test/acme/lib.git",
            repository.InClone("git submodule -q foreach 'echo $name $(git remote get-url origin)'; ls idle"));
        Assert.Equal("idle", repository.InClone("git submodule status | grep ^- | cut -d' ' -f2"));
    }

    [Fact]
    public async Task NestedRepositoryHasNoCommit_LeftOutWithAWarning()
    {
        using var repository = new Repository("init; touch a; init nested");

        await repository.CloneAsync();

        Assert.Equal("a", repository.InClone("ls"));
        Assert.Contains(repository.Warnings, warning => warning.Contains("nested", StringComparison.Ordinal));
    }

    [Fact]
    public async Task LargeFiles_HaveTheirContentOrAWarning()
    {
        Tool.Require("git-lfs");
        using var repository = new Repository("""
            init; git lfs install --local --skip-repo >/dev/null; echo '*.bin filter=lfs -text' >.gitattributes
            echo committed >a.bin; echo lost | git lfs pointer --file=/dev/stdin >c.bin; commit 1; echo new >b.bin
            """);

        await repository.CloneAsync();
        Assert.Equal("committed\nnew", repository.InClone("git status -s; cat a.bin b.bin"));
        Assert.Contains("the content of c.bin is not on this machine", repository.Record.Log, StringComparison.Ordinal);

        await repository.CloneAsync(new Clone { LargeFiles = false });
        Assert.StartsWith("version https://git-lfs", repository.InClone("cat a.bin"), StringComparison.Ordinal);
    }
}
