using Mynah.Pipelines.Plans;
using Mynah.Runner.Archives;

namespace Mynah.Runner.Tests.Archives;

public sealed class ArchiveStoreTests : IDisposable
{
    private readonly ArchiveRig _shelf = new();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public void Dispose() => _shelf.Dispose();

    [Fact]
    public async Task SavedAndRestored_KeepsModesLinksAndTimes()
    {
        const string Listing = "ls -lnR . | grep -v -e '^[dl]' -e ^total; ls -ld locked | cut -c-10; readlink link";
        _shelf.Shell("""
            cd in; mkdir locked empty; seq 50000 >locked/big; touch nothing; ln -s ../missing link
            chmod 751 locked/big; chmod 555 locked; touch -t 200102030405 locked/big nothing
            """);

        var saved = await SaveAsync(new FileSet(".", ["**"]));
        var restored = await _shelf.Archives.RestoreAsync("a", _shelf.Target with { KeepTimes = true }, Cancel);

        Assert.Equal((new ArchiveSize(3, 288_894), saved), (saved, restored));
        Assert.Equal(_shelf.Shell($"cd in; {Listing}"), _shelf.Shell($"cmp */locked/big; cd out; {Listing}"));
    }

    [Theory]
    [InlineData("dir", "dir")]
    [InlineData("dir/*.txt", "dir dir/a.txt")]
    [InlineData("**/*.txt", "dir dir/a.txt dir/deep dir/deep/b.txt")]
    [InlineData("link/**", "link")]
    [InlineData("link/secret.txt", "")]
    [InlineData("*/secret.txt", "")]
    [InlineData("../outside/**", "")]
    [InlineData("dir/../../outside/*", "")]
    [InlineData("{..,none}/outside/*", "")]
    public async Task Pattern_TakesItsMatchesAndNeverLeavesTheFolder(string pattern, string expected)
    {
        _shelf.Shell("""
            mkdir -p outside in/dir/deep; touch outside/secret.txt in/dir/a.txt in/dir/deep/b.txt
            ln -s ../outside in/link
            """);

        await SaveAsync(new FileSet(".", [pattern]));
        await _shelf.Archives.RestoreAsync("a", _shelf.Target, Cancel);

        Assert.Equal(expected, _shelf.Restored());
    }

    [Theory]
    [InlineData("mkdir out/dir; echo mine >out/dir/40", false, "dir/40 already exists")]
    [InlineData("mkdir elsewhere; ln -s ../elsewhere out/dir", true, "is a file or a link, not a folder")]
    public async Task SomethingIsInTheWay_NothingIsWritten(string script, bool overwrite, string message)
    {
        _shelf.Shell($"mkdir out in/dir; touch in/a; (cd in/dir; touch $(seq 10 49)); {script}; touch out/dir/9");
        await SaveAsync(new FileSet(".", ["**"]));
        var before = _shelf.Shell("find -L out");

        var error = await Assert.ThrowsAsync<StepException>(
            () => _shelf.Archives.RestoreAsync("a", _shelf.Target with { Overwrite = overwrite }, Cancel));

        Assert.Contains(message, error.Message, StringComparison.Ordinal);
        Assert.Equal(before, _shelf.Shell("find -L out"));
    }

    [Fact]
    public async Task OverwritingALink_ReplacesItAndNotItsTarget()
    {
        _shelf.Shell("mkdir out; echo new >in/file; echo outside >target; ln -s ../target out/file");
        await SaveAsync(new FileSet(".", ["**"]));

        await _shelf.Archives.RestoreAsync("a", _shelf.Target with { Overwrite = true }, Cancel);

        Assert.Equal("new\noutside", _shelf.Shell("cat out/file target"));
    }

    [Theory]
    [InlineData("one", "two entries would be stored as \"file\"")]
    [InlineData("missing", "there is no folder")]
    [InlineData("big", "larger than the limit of 1 KiB")]
    public async Task SaveFailsHalfWay_NothingIsStored(string second, string message)
    {
        _shelf.Shell("cd in; mkdir one big; touch one/file; seq 1000 >big/numbers");
        _shelf.Limits = new ArchiveLimits(MaxBytes: 1024, MaxEntries: 10);

        var error = await Assert.ThrowsAsync<StepException>(() => SaveAsync(new("one", ["*"]), new(second, ["*"])));

        Assert.Contains(message, error.Message, StringComparison.Ordinal);
        Assert.Equal("", _shelf.Shell("find blobs -type f"));
    }

    private Task<ArchiveSize?> SaveAsync(params FileSet[] contents) =>
        _shelf.Archives.SaveAsync("a", _shelf.Source, contents, evenIfEmpty: true, Cancel);
}
