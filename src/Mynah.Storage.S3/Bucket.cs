using System.Net;
using Amazon;
using Amazon.Runtime;
using Amazon.S3;

namespace Mynah.Storage.S3;

/// <summary>The client for a bucket. A call that fails throws a <see cref="StorageException"/>.</summary>
internal sealed class Bucket(S3Address address) : IDisposable
{
    // The limit for one call with its retries. A call transfers at most one upload part, or a download's headers.
    private static readonly TimeSpan CallTimeout = TimeSpan.FromMinutes(5);

    private readonly AmazonS3Client _client = Connect(address);

    public string Name => address.Bucket;

    public async Task<T> CallAsync<T>(Func<IAmazonS3, CancellationToken, Task<T>> call, CancellationToken cancel)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        timeout.CancelAfter(CallTimeout);
        try
        {
            return await call(_client, timeout.Token);
        }
        catch (AmazonServiceException error) when (error.StatusCode != 0)
        {
            // The SDK's message is not used, because it may quote the key id and the request's signature.
            throw new StorageException($"{address} answered {(int)error.StatusCode} {error.ErrorCode}{Advice(error)}")
            {
                Status = error.StatusCode,
                Code = error.ErrorCode,
            };
        }
        catch (AmazonClientException error) when (error.Message.Contains("credentials", StringComparison.Ordinal))
        {
            throw new StorageException(
                $"there are no credentials for {address}; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY");
        }
        catch (Exception error) when (!cancel.IsCancellationRequested && error
            is AmazonClientException or AmazonServiceException or HttpRequestException or IOException
            or TimeoutException or OperationCanceledException)
        {
            throw new StorageException($"{address} cannot be reached: {error.Cause()}", error);
        }
    }

    public void Dispose() => _client.Dispose();

    private static string Advice(AmazonServiceException error) => error switch
    {
        { ErrorCode: "NoSuchBucket" } => "; make the bucket first",
        { StatusCode: HttpStatusCode.Forbidden } => "; check AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY and their rights",
        { StatusCode: HttpStatusCode.MovedPermanently } or { ErrorCode: "AuthorizationHeaderMalformed" } =>
            "; give the bucket's region, as ?region=NAME",
        _ => "",
    };

    private static AmazonS3Client Connect(S3Address address)
    {
        // With no region the SDK would ask the machine's metadata service for one.
        var region = address.Region ?? Variable("AWS_REGION") ?? Variable("AWS_DEFAULT_REGION") ?? "us-east-1";
        var endpoint = address.Endpoint?.AbsoluteUri ?? Variable("AWS_ENDPOINT_URL_S3") ?? Variable("AWS_ENDPOINT_URL");
        var config = new AmazonS3Config
        {
            ForcePathStyle = address.UsesPathStyle ?? endpoint is not null,
            MaxErrorRetry = 2,
            ConnectTimeout = TimeSpan.FromSeconds(10),

            // Many S3-compatible servers do not support trailing checksums. The signature covers each body anyway.
            RequestChecksumCalculation = RequestChecksumCalculation.WHEN_REQUIRED,
            ResponseChecksumValidation = ResponseChecksumValidation.WHEN_REQUIRED,
        };
        if (endpoint is null)
        {
            config.RegionEndpoint = RegionEndpoint.GetBySystemName(region);
        }
        else
        {
            (config.ServiceURL, config.AuthenticationRegion) = (endpoint, region);
        }

        return new AmazonS3Client(config);
    }

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is [_, ..] value ? value : null;
}
