using System.Text;
using Microsoft.Extensions.Time.Testing;

namespace Mynah.Storage.Tests;

public sealed class FolderBlobStoreTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();
    private readonly FakeTimeProvider _clock = new();
    private readonly FolderBlobStore _store;

    public FolderBlobStoreTests() => _store = new FolderBlobStore(_folder["blobs"], _clock);

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Created_ListedByPrefixWithSizeAndTime()
    {
        foreach (var name in new[] { "a/go-1", "a/go/deep", "a/rust", "ab/go-2" })
        {
            await CreateAsync(name, "12345");
        }

        Assert.Equal(
            [new("a/go-1", 5, _clock.GetUtcNow()), new BlobInfo("a/go/deep", 5, _clock.GetUtcNow())],
            (await _store.ListAsync("a/go", Cancel)).OrderBy(blob => blob.Name, StringComparer.Ordinal));
        Assert.Empty(await _store.ListAsync("missing/", Cancel));
    }

    [Fact]
    public async Task WriterFails_NothingEverAppears()
    {
        await Assert.ThrowsAsync<IOException>(() => _store.CreateAsync("a", WriteHalfAsync, Cancel));

        Assert.Empty(Directory.GetFiles(_folder.Path, "*", SearchOption.AllDirectories));

        async Task WriteHalfAsync(Stream blob)
        {
            await blob.WriteAsync(new byte[1 << 20], Cancel);
            Assert.Null(await _store.OpenAsync("a", Cancel));
            Assert.Empty(await _store.ListAsync("", Cancel));
            throw new IOException("the source broke");
        }
    }

    [Fact]
    public async Task WritersRaceForAName_ExactlyOneWins()
    {
        for (var round = 0; round < 50; round++)
        {
            var name = $"race/{round}";
            var writers = Enumerable.Range(0, 4).Select(writer => Task.Run(() => CreateAsync(name, $"{writer}")));

            var won = await Task.WhenAll(writers);

            var winner = Assert.Single(won.Index(), writer => writer.Item).Index;
            Assert.Equal($"{winner}", await File.ReadAllTextAsync(_folder[$"blobs/{name}"], Cancel));
        }
    }

    [Fact]
    public async Task DeletedWhileOpen_StillReadable()
    {
        await CreateAsync("a/b", "text");
        using var reader = new StreamReader((await _store.OpenAsync("a/b", Cancel))!);

        await _store.DeleteAsync("a/b", Cancel);
        await _store.DeleteAsync("a/b", Cancel);

        Assert.Equal("text", await reader.ReadToEndAsync(Cancel));
        Assert.Null(await _store.OpenAsync("a/b", Cancel));
    }

    [Fact]
    public async Task DraftWasAbandoned_DeletedByALaterWriter()
    {
        var (old, recent) = (_folder.Write("blobs/.incoming/old", ""), _folder.Write("blobs/.incoming/recent", ""));
        File.SetLastWriteTimeUtc(old, _clock.GetUtcNow().UtcDateTime.AddHours(-2));

        await CreateAsync("a", "");

        Assert.Equal([recent], Directory.GetFiles(_folder["blobs/.incoming"]));
    }

    [Theory]
    [InlineData("")]
    [InlineData("../a")]
    [InlineData("a/../../b")]
    [InlineData("a//b")]
    [InlineData(".incoming/a")]
    public async Task NameIsNoPlainPath_Refused(string name)
    {
        await Assert.ThrowsAsync<ArgumentException>(() => CreateAsync(name, ""));
        await Assert.ThrowsAsync<ArgumentException>(() => _store.OpenAsync(name, Cancel));
        await Assert.ThrowsAsync<ArgumentException>(() => _store.DeleteAsync(name, Cancel));
    }

    private Task<bool> CreateAsync(string name, string text) =>
        _store.CreateAsync(name, blob => blob.WriteAsync(Encoding.UTF8.GetBytes(text), Cancel).AsTask(), Cancel);
}
