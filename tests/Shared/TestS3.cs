namespace Mynah.Testing;

/// <summary>MinIO, with one empty bucket.</summary>
internal sealed class TestS3 : IDisposable
{
    public const string Bucket = "builds";

    private const string Key = "key-of-the-tests";
    private const string Secret = "secret-of-the-tests";

    private readonly TestDaemon _minio = new("minio");

    private TestS3()
    {
        Environment.SetEnvironmentVariable("AWS_EC2_METADATA_DISABLED", "true");
        Environment.SetEnvironmentVariable("AWS_ACCESS_KEY_ID", Key);
        Environment.SetEnvironmentVariable("AWS_SECRET_ACCESS_KEY", Secret);
    }

    public static async Task<TestS3> StartAsync()
    {
        var s3 = new TestS3();
        Directory.CreateDirectory(s3._minio.Folder[$"data/{Bucket}"]);
        await s3.RestartAsync();
        return s3;
    }

    public string Url(string place = Bucket) => $"s3://{place}?endpoint=http://{_minio.Address}";

    public async Task RestartAsync()
    {
        await _minio.StartAsync(
            $"MINIO_ROOT_USER={Key}",
            $"MINIO_ROOT_PASSWORD={Secret}",
            "MINIO_BROWSER=off",
            "MINIO_UPDATE=off",
            "minio",
            "server",
            "--quiet",
            $"--address={_minio.Address}",
            "data");
        var health = new ApiCaller(new Uri($"http://{_minio.Address}"), null);
        await Eventually.TrueAsync(async () =>
            (await health.SendAsync("GET", "/minio/health/cluster")).Status == HttpStatusCode.OK);
    }

    public void Kill() => _minio.Kill();

    public void Dispose() => _minio.Dispose();
}
