using Microsoft.Extensions.Time.Testing;

namespace Mynah.Storage.Tests;

public sealed class RetentionTests
{
    /// <summary>A blob is saved each day, and named after its size.</summary>
    [Theory]
    [InlineData(9, 100, "10 20 30")]
    [InlineData(2, 100, "20 30")]
    [InlineData(9, 50, "20 30")]
    [InlineData(9, 45, "30")]
    [InlineData(9, 29, "20")]
    public async Task Evicting_DropsTheExpiredThenTheOldest(int days, long bytes, string kept)
    {
        using var folder = new TemporaryFolder();
        var (clock, cancel) = (new FakeTimeProvider(), TestContext.Current.CancellationToken);
        var store = new FolderBlobStore(folder.Path, clock);
        await store.CreateAsync("other/old", _ => Task.CompletedTask, cancel);
        foreach (var size in new[] { 10, 20, 30 })
        {
            await store.CreateAsync($"caches/{size}", blob => blob.WriteAsync(new byte[size]).AsTask(), cancel);
            clock.Advance(TimeSpan.FromDays(1));
        }

        await new Retention(TimeSpan.FromDays(days), bytes).EvictAsync(store, "caches/", clock.GetUtcNow(), cancel);

        var left = await store.ListAsync("caches/", cancel);
        Assert.Equal(kept, string.Join(' ', left.Select(blob => blob.Size).Order()));
        Assert.Single(await store.ListAsync("other/", cancel));
    }
}
