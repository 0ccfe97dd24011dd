using Amazon.S3.Model;

namespace Mynah.Storage.S3;

/// <summary>
/// A stream that uploads in parts, or in one request for a small blob. The object appears only when finished.
/// </summary>
internal sealed class Upload(Bucket bucket, string key, CancellationToken cancel) : Stream
{
    private const int FirstPartBytes = 8 << 20;

    private readonly MemoryStream _buffer = new();
    private readonly List<PartETag> _parts = [];
    private string? _id;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>The part size grows, because S3 allows only 10,000 parts.</summary>
    private int PartBytes => FirstPartBytes << (_parts.Count / 2000);

    public override async ValueTask WriteAsync(
        ReadOnlyMemory<byte> buffer,
        CancellationToken cancellationToken = default)
    {
        while (!buffer.IsEmpty)
        {
            if (_buffer.Length == PartBytes)
            {
                await SendPartAsync();
            }

            var count = Math.Min(buffer.Length, PartBytes - (int)_buffer.Length);
            _buffer.Write(buffer.Span[..count]);
            buffer = buffer[count..];
        }
    }

    public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        WriteAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override void Write(byte[] buffer, int offset, int count) =>
        WriteAsync(buffer, offset, count, cancel).GetAwaiter().GetResult();

    public async Task FinishAsync(string? ifNoneMatch)
    {
        if (_id is null)
        {
            var whole = new PutObjectRequest
            {
                BucketName = bucket.Name,
                Key = key,
                InputStream = Buffered(),
                UseChunkEncoding = false,
                IfNoneMatch = ifNoneMatch,
            };
            await bucket.CallAsync((s3, limit) => s3.PutObjectAsync(whole, limit), cancel);
            return;
        }

        if (_buffer.Length > 0)
        {
            await SendPartAsync();
        }

        var last = new CompleteMultipartUploadRequest
        {
            BucketName = bucket.Name,
            Key = key,
            UploadId = _id,
            PartETags = _parts,
            IfNoneMatch = ifNoneMatch,
        };
        await bucket.CallAsync((s3, limit) => s3.CompleteMultipartUploadAsync(last, limit), cancel);
        _id = null;
    }

    /// <summary>Aborts an unfinished upload, whose parts would otherwise keep using storage.</summary>
    public override async ValueTask DisposeAsync()
    {
        if (_id is not null)
        {
            using var timeout = new CancellationTokenSource(TimeSpan.FromSeconds(10));
            Task aborting = bucket.CallAsync(
                (s3, limit) => s3.AbortMultipartUploadAsync(bucket.Name, key, _id, limit),
                timeout.Token);
            await aborting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            _id = null;
        }

        await _buffer.DisposeAsync();
        await base.DisposeAsync();
    }

    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    private MemoryStream Buffered() => new(_buffer.GetBuffer(), 0, (int)_buffer.Length, writable: false);

    private async Task SendPartAsync()
    {
        _id ??= (await bucket.CallAsync(
            (s3, limit) => s3.InitiateMultipartUploadAsync(bucket.Name, key, limit),
            cancel)).UploadId;
        var part = new UploadPartRequest
        {
            BucketName = bucket.Name,
            Key = key,
            UploadId = _id,
            PartNumber = _parts.Count + 1,
            InputStream = Buffered(),
            UseChunkEncoding = false,
        };
        var sent = await bucket.CallAsync((s3, limit) => s3.UploadPartAsync(part, limit), cancel);
        _parts.Add(new PartETag(_parts.Count + 1, sent.ETag));
        _buffer.SetLength(0);
    }
}
