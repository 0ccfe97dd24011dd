using System.Security.Cryptography;
using Mynah.Storage.S3;

namespace Mynah.Storage.Tests;

public sealed class S3BlobStoreTests
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task SmallAndMultipartBlobs_AppearWholeOnce_AndAreReadAcrossARestart()
    {
        using var s3 = await TestS3.StartAsync();
        using var store = new S3BlobStore(S3Address.Parse(s3.Url($"{TestS3.Bucket}/ci/one")));
        using var neighbour = new S3BlobStore(S3Address.Parse(s3.Url($"{TestS3.Bucket}/ci/one-more")));
        var large = RandomNumberGenerator.GetBytes((16 << 20) + 5);
        Task<bool> CreateAsync(string name, byte[] bytes) =>
            store.CreateAsync(name, blob => blob.WriteAsync(bytes, Cancel).AsTask(), Cancel);

        Assert.True(await CreateAsync("a/go%2F1~", [1, 2, 3]));
        Assert.False(await CreateAsync("a/go%2F1~", [4]));
        var rivals = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => CreateAsync("a/empty", [])));
        Assert.Single(rivals, true);
        Assert.True(await CreateAsync("large", large));
        await Assert.ThrowsAsync<ArgumentException>(() => CreateAsync("../one-more/a", []));
        await Assert.ThrowsAsync<InvalidDataException>(() => store.CreateAsync("half", WriteHalfAsync, Cancel));

        Assert.Equal(
            [("a/empty", 0), ("a/go%2F1~", 3), ("large", large.Length)],
            (await store.ListAsync("", Cancel)).Select(blob => (blob.Name, (int)blob.Size)).Order());
        var listed = Assert.Single(await store.ListAsync("a/g", Cancel));
        Assert.InRange(listed.Created, DateTimeOffset.UtcNow.AddMinutes(-20), DateTimeOffset.UtcNow.AddMinutes(20));
        Assert.Empty(await neighbour.ListAsync("", Cancel));
        await store.DeleteAsync(listed.Name, Cancel);
        await store.DeleteAsync(listed.Name, Cancel);
        Assert.Null(await store.OpenAsync(listed.Name, Cancel));

        await using var reading = (await store.OpenAsync("large", Cancel))!;
        var read = new byte[reading.Length];
        await reading.ReadExactlyAsync(read.AsMemory(0, 10), Cancel);
        s3.Kill();
        Assert.True((await Assert.ThrowsAsync<StorageException>(() => store.ListAsync("", Cancel))).IsTransient);
        await s3.RestartAsync();
        await reading.ReadExactlyAsync(read.AsMemory(10), Cancel);
        Assert.True(large.AsSpan().SequenceEqual(read));
        reading.Seek(-3, SeekOrigin.End);
        Assert.Equal(3, await reading.ReadAtLeastAsync(read, 4, throwOnEndOfStream: false, Cancel));
        Assert.Equal(large[^3..], read[..3]);

        using var lost = new S3BlobStore(S3Address.Parse(s3.Url("missing")));
        var refusal = await Assert.ThrowsAsync<StorageException>(() => lost.OpenAsync("a", Cancel));
        Assert.Equal("s3://missing/ answered 404 NoSuchBucket; make the bucket first", refusal.Message);

        async Task WriteHalfAsync(Stream blob)
        {
            await blob.WriteAsync(large.AsMemory(0, 9 << 20), Cancel);
            throw new InvalidDataException("the source broke");
        }
    }

    [Theory]
    [InlineData("s3://", "a bucket's name")]
    [InlineData("s3://host:9000/bucket", "?endpoint=URL")]
    [InlineData("s3://key:hunter@bucket", "AWS_SECRET_ACCESS_KEY")]
    [InlineData("s3://bucket/a/../b", "a prefix")]
    [InlineData("s3://bucket?endpoint=host:9000", "its endpoint")]
    [InlineData("s3://bucket?endpoint=http://key:hunter@host", "its endpoint")]
    [InlineData("s3://bucket?path-style=hunter", "true or false")]
    [InlineData("s3://bucket?secret=hunter", "its parameters")]
    public void BadAddress_RefusedWithoutBeingQuoted(string url, string cause)
    {
        var message = Assert.Throws<FormatException>(() => S3Address.Parse(url)).Message;

        Assert.Contains(cause, message);
        Assert.DoesNotContain("hunter", message);
    }
}
