using Mynah.Pipelines.Plans;
using Mynah.Runner.Caches;
using Mynah.Storage;

namespace Mynah.Runner.Tests.Caches;

public sealed class CacheStoreTests : IDisposable
{
    private readonly ArchiveRig _shelf = new();
    private readonly StepRecord _record = new();
    private Retention _retention = new(TimeSpan.FromDays(7), long.MaxValue);
    private string _project = "app";

    private CacheStore Store => new(_shelf.Archives, _project, _retention);

    public void Dispose() => _shelf.Dispose();

    [Fact]
    public async Task KeyIsTaken_TheFirstStays()
    {
        await SaveAsync("key", "first");
        await SaveAsync("key", "second");

        Assert.Equal("The cache \"key\" exists, and stays as it is", _record.Output[^1]);
        Assert.Equal("first", await RestoreAsync("key"));
    }

    [Fact]
    public async Task NoFileMatches_TheKeyStaysFree()
    {
        await SaveAsync("key", "first", pattern: "none");
        await SaveAsync("key", "second");

        Assert.Equal("second", await RestoreAsync("key"));
    }

    [Theory]
    [InlineData("go", "go")]
    [InlineData("go-2", "go*")]
    [InlineData("go-1", "g", "go-1*", "go*")]
    [InlineData(null, "g", "x*")]
    public async Task SeveralKeys_TheNewestMatchOfTheFirstThatHasOne(string? expected, params string[] keys)
    {
        foreach (var key in new[] { "go", "go-1", "go-2" })
        {
            await SaveAsync(key, key);
        }

        Assert.Equal(expected, await RestoreAsync(keys));
    }

    [Theory]
    [InlineData("../other/key")]
    [InlineData("..")]
    [InlineData("größe %2F\\")]
    public async Task OddKey_StaysInItsProject(string key)
    {
        await SaveAsync(key, "mine");
        Assert.Equal("mine", await RestoreAsync(key));

        _project = "other";
        Assert.Null(await RestoreAsync(key, "key", "../app/*"));
    }

    [Theory]
    [InlineData(0, "is empty")]
    [InlineData(256, "longer than the limit of 255")]
    public async Task KeyHasABadLength_Refused(int length, string message)
    {
        var error = await Assert.ThrowsAsync<StepException>(() => SaveAsync(new string('k', length), ""));

        Assert.Contains(message, error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Damaged_AMissWithAWarningThatFreesTheKey(bool isTruncated)
    {
        await SaveAsync("go-1", "older");
        await SaveAsync("go-2", "damaged");
        var path = _shelf.Folder["blobs/caches/app/go-2"];
        var bytes = await File.ReadAllBytesAsync(path, TestContext.Current.CancellationToken);
        bytes[^1] ^= 1;
        await File.WriteAllBytesAsync(path, isTruncated ? bytes[..^9] : bytes, TestContext.Current.CancellationToken);

        Assert.Equal("older", await RestoreAsync("go-2", "go-1"));
        Assert.StartsWith("warning: the cache \"go-2\" is damaged", _record.Output[^2], StringComparison.Ordinal);

        await SaveAsync("go-2", "repaired");
        Assert.Equal("repaired", await RestoreAsync("go-2"));
    }

    [Fact]
    public async Task Expired_AMissAndItsKeyIsFree()
    {
        await SaveAsync("key", "old");
        _shelf.Clock.Advance(TimeSpan.FromDays(7));

        Assert.Null(await RestoreAsync("key"));
        await SaveAsync("key", "new");
        Assert.Equal("new", await RestoreAsync("key"));
    }

    [Fact]
    public async Task StoreIsFull_TheOldestGoesAndOneThatNeverFitsIsReported()
    {
        await SaveAsync("a", "1");
        _retention = _retention with { MaxBytes = new FileInfo(_shelf.Folder["blobs/caches/app/a"]).Length * 5 / 2 };
        await SaveAsync("b", "2");
        await SaveAsync("c", "3");
        await SaveAsync("huge", string.Concat(Enumerable.Range(0, 10_000)));

        Assert.Equal("b\nc", _shelf.Shell("ls blobs/caches/app"));
        Assert.StartsWith("warning: the cache \"huge\" was not kept", _record.Output[^1], StringComparison.Ordinal);
    }

    private async Task SaveAsync(string key, string text, string pattern = "**")
    {
        _shelf.Folder.Write("in/file", text);
        FileSet[] contents = [new(".", [pattern])];
        await Store.SaveAsync(key, _shelf.Source, contents, _record.OpenLog(), TestContext.Current.CancellationToken);
        _shelf.Clock.Advance(TimeSpan.FromMinutes(1));
    }

    /// <summary>A key that ends in a star is a prefix.</summary>
    private async Task<string?> RestoreAsync(params string[] keys)
    {
        _shelf.Shell("rm -rf out");
        CacheLookup[] lookups = [.. keys.Select(key => new CacheLookup(key.TrimEnd('*'), key.EndsWith('*')))];
        await Store.RestoreAsync(lookups, _shelf.Target, _record.OpenLog(), TestContext.Current.CancellationToken);
        return File.Exists(_shelf.Folder["out/file"]) ? _shelf.Shell("cat out/file") : null;
    }
}
