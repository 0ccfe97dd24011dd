using System.Diagnostics;

namespace Mynah.Testing;

/// <summary>The package s3rver on a loopback address of its own, with one empty bucket.</summary>
internal sealed class TestS3 : IDisposable
{
    public const string Bucket = "builds";

    // It ends with its standard input, and so with this process. Its continuation tokens need an old cipher.
    private const string Serve = """
        process.stdin.on("end", () => process.exit()).resume();
        const [directory, address] = process.argv.slice(1);
        new (require("s3rver"))({directory, address, port: 19000, silent: true, configureBuckets: [{name: "builds"}]})
          .run().then(() => console.log("ready"));
        """;

    private static readonly string Package = Path.Combine(TestPostgres.Checkout, "tests/s3");

    private readonly TemporaryFolder _folder = new();
    private readonly string _address = $"127.{Random.Shared.Next(2, 255)}.{Random.Shared.Next(2, 255)}.3";
    private Process? _server;

    public TestS3()
    {
        Tool.Require("npm");
        Tool.Run(Package, "flock", ".", "sh", "-c", "test -e node_modules/.package-lock.json || npm ci --include=dev");
        Environment.SetEnvironmentVariable("AWS_EC2_METADATA_DISABLED", "true");
        Environment.SetEnvironmentVariable("AWS_ACCESS_KEY_ID", "S3RVER");
        Environment.SetEnvironmentVariable("AWS_SECRET_ACCESS_KEY", "S3RVER");
        Start();
    }

    public string Url(string place = Bucket) => $"s3://{place}?endpoint=http://{_address}:19000";

    public void Start()
    {
        _server = Process.Start(
            new ProcessStartInfo("node", ["--openssl-legacy-provider", "-e", Serve, _folder.Path, _address])
            {
                WorkingDirectory = Package,
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
            })!;
        Assert.Equal("ready", _server.StandardOutput.ReadLine());
    }

    public void Kill()
    {
        using var server = Interlocked.Exchange(ref _server, null);
        server?.Kill();
        server?.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _folder.Dispose();
    }
}
