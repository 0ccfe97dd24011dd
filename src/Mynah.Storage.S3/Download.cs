using Amazon.S3.Model;

namespace Mynah.Storage.S3;

/// <summary>Reads an object. After a seek or a broken connection, the stream resumes with a range request.</summary>
internal sealed class Download(Bucket bucket, string key, GetObjectResponse first) : Stream
{
    private const int Attempts = 3;

    private static readonly TimeSpan StallTimeout = TimeSpan.FromMinutes(1);

    private readonly string _version = first.ETag;
    private GetObjectResponse? _reply = first;
    private long _replyPosition;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length { get; } = first.ContentLength;

    public override long Position { get; set; }

    public static async Task<Download> StartAsync(Bucket bucket, string key, CancellationToken cancel) =>
        new(bucket, key, await bucket.CallAsync((s3, limit) => s3.GetObjectAsync(bucket.Name, key, limit), cancel));

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        for (var attempt = 1; !buffer.IsEmpty && Position < Length; attempt++)
        {
            var body = await BodyAsync(cancellationToken);
            using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
            timeout.CancelAfter(StallTimeout);
            try
            {
                var count = await body.ReadAtLeastAsync(buffer, 1, throwOnEndOfStream: true, timeout.Token);
                _replyPosition = Position += count;
                return count;
            }
            catch (Exception error) when (error is IOException or HttpRequestException or OperationCanceledException)
            {
                Drop();
                cancellationToken.ThrowIfCancellationRequested();
                if (attempt == Attempts)
                {
                    throw new StorageException($"reading {key} kept failing: {error.Message}", error);
                }
            }
        }

        return 0;
    }

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        ReadAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override int Read(byte[] buffer, int offset, int count) =>
        ReadAsync(buffer, offset, count, CancellationToken.None).GetAwaiter().GetResult();

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => Length };

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        Drop();
        base.Dispose(disposing);
    }

    private void Drop() => Interlocked.Exchange(ref _reply, null)?.Dispose();

    private async Task<Stream> BodyAsync(CancellationToken cancel)
    {
        if (_reply is null || _replyPosition != Position)
        {
            Drop();

            // The ETag must match, because a cache may have been evicted and saved again under the same name.
            var rest = new GetObjectRequest
            {
                BucketName = bucket.Name,
                Key = key,
                ByteRange = new ByteRange(Position, Length - 1),
                EtagToMatch = _version,
            };
            _reply = await bucket.CallAsync((s3, limit) => s3.GetObjectAsync(rest, limit), cancel);
            _replyPosition = Position;
        }

        return _reply.ResponseStream;
    }
}
