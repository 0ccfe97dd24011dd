using System.Net;
using Amazon.S3.Model;

namespace Mynah.Storage.S3;

/// <summary>Stores each blob as an object in a bucket, using the AWS SDK's default credentials.</summary>
public sealed class S3BlobStore(S3Address address) : IBlobStore, IDisposable
{
    private readonly Bucket _bucket = new(address);

    // Becomes false for the few servers that reject conditional writes.
    private volatile bool _takesConditions = true;

    public async Task<Stream?> OpenAsync(string name, CancellationToken cancel)
    {
        try
        {
            return await Download.StartAsync(_bucket, KeyOf(name), cancel);
        }
        catch (StorageException error) when (error.Code == "NoSuchKey")
        {
            return null;
        }
    }

    public async Task<bool> CreateAsync(string name, Func<Stream, Task> write, CancellationToken cancel)
    {
        var key = KeyOf(name);
        await using var upload = new Upload(_bucket, key, cancel);
        await write(upload);

        // Check for the object first, because some servers silently ignore the write condition.
        return !await ExistsAsync(key, cancel) && await PublishAsync(upload);
    }

    public async Task<IReadOnlyList<BlobInfo>> ListAsync(string prefix, CancellationToken cancel)
    {
        var found = new List<BlobInfo>();
        var request = new ListObjectsV2Request { BucketName = _bucket.Name, Prefix = address.Prefix + prefix };
        do
        {
            var page = await _bucket.CallAsync((s3, limit) => s3.ListObjectsV2Async(request, limit), cancel);
            found.AddRange((page.S3Objects ?? []).Select(Describe).Where(blob => BlobNames.IsValid(blob.Name)));
            request.ContinuationToken = page.IsTruncated == true ? page.NextContinuationToken : null;
        }
        while (request.ContinuationToken is not null);

        return found;
    }

    public Task DeleteAsync(string name, CancellationToken cancel)
    {
        var key = KeyOf(name);
        return _bucket.CallAsync((s3, limit) => s3.DeleteObjectAsync(_bucket.Name, key, limit), cancel);
    }

    public void Dispose() => _bucket.Dispose();

    public override string ToString() => address.ToString();

    private async Task<bool> PublishAsync(Upload upload)
    {
        var isConditional = _takesConditions;
        try
        {
            await upload.FinishAsync(ifNoneMatch: isConditional ? "*" : null);
            return true;
        }
        catch (StorageException error)
            when (error.Status is HttpStatusCode.PreconditionFailed or HttpStatusCode.Conflict)
        {
            return false;
        }
        catch (StorageException error) when (error.Status == HttpStatusCode.NotImplemented && isConditional)
        {
            _takesConditions = false;
            return await PublishAsync(upload);
        }
    }

    private async Task<bool> ExistsAsync(string key, CancellationToken cancel)
    {
        try
        {
            await _bucket.CallAsync((s3, limit) => s3.GetObjectMetadataAsync(_bucket.Name, key, limit), cancel);
            return true;
        }
        catch (StorageException error) when (error.Status == HttpStatusCode.NotFound)
        {
            return false;
        }
    }

    private BlobInfo Describe(S3Object found) => new(
        found.Key[address.Prefix.Length..],
        found.Size ?? 0,
        (found.LastModified ?? DateTime.UnixEpoch).ToUniversalTime());

    private string KeyOf(string name) => address.Prefix + BlobNames.Check(name);
}
