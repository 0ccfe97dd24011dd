using System.Text;
using System.Text.RegularExpressions;

namespace Mynah.Testing;

/// <summary>Debian's registry with a password, in a container on the engine's own loopback.</summary>
internal sealed partial class PrivateRegistry : IDisposable
{
    public const string User = "ada";
    public const string Password = "right-horse-battery";

    private const string PasswordHash = "$2b$04$k.IOINmxe0xUciEAhQNgj.1brHQnexr7kLUEzVNYQ7p/fQi4eki32";

    private const string Config = """
        version: 0.1
        storage: {inmemory: {}}
        http: {addr: '127.0.0.1:0'}
        """;

    private const string Lock = "auth: {htpasswd: {realm: test, path: /htpasswd}}";

    // The program and the libraries that it loads, at their own paths.
    private const string Import = """
        program=$(command -v docker-registry)
        tar -ch config.yml htpasswd "$program" $(ldd "$program" | grep -o '/[^ ]*') |
          docker import --change "CMD [\"$program\", \"serve\", \"/config.yml\"]" - "$0"
        """;

    // It reads on after its answer, since closing a connection with unread bytes would reset it.
    private const string Answer = """
        read -r -n 9 start
        [ "$start" != 'GET /v2/' ] || STATUS='200 OK'
        printf 'HTTP/1.1 %s\r\nConnection: close\r\nContent-Length: %d\r\n' "$STATUS" ${#BODY}
        printf 'Content-Type: application/json\r\n\r\n%s' "$BODY"
        cat >/dev/null
        """;

    private readonly TemporaryFolder _folder = new();
    private readonly string _container = $"mynah-test-{Guid.NewGuid():N}";
    private readonly List<string> _images = [];

    private PrivateRegistry() => _images.Add(Program);

    public static string Encoded => Convert.ToBase64String(Encoding.UTF8.GetBytes($"{User}:{Password}"));

    public string Host { get; private set; } = "";

    /// <summary>A Docker config that is logged in.</summary>
    public string Logins => _folder["config.json"];

    private string Program => $"localhost/{_container}";

    public static async Task<PrivateRegistry> StartAsync(bool needsPassword = true)
    {
        TestEngine.Require();
        Tool.Require("docker-registry");
        var registry = new PrivateRegistry();
        try
        {
            await registry.RunAsync(needsPassword);
            return registry;
        }
        catch
        {
            registry.Dispose();
            throw;
        }
    }

    /// <summary>Publishes an image whose /version holds a text, and that the engine then no longer has.</summary>
    public string Push(string name, string version)
    {
        var (image, builder) = ($"{Host}/{name}", $"{_container}-builder");
        try
        {
            var script = $"echo {version} >/version";
            TestEngine.Docker("run", "--name", builder, "--network=none", TestEngine.Shell, "sh", "-ec", script);
            _images.AddRange(image, TestEngine.Docker("commit", "--change=CMD sleep 1000", builder, image));
        }
        finally
        {
            TestEngine.Docker("rm", "--force", builder);
        }

        TestEngine.Docker("--config", _folder.Path, "push", image);
        TestEngine.Docker("rmi", image);
        return image;
    }

    /// <summary>Replaces the registry with a server that gives one answer to every request for an image.</summary>
    public Task FailWithAsync(string status, string body = "")
    {
        Stop();
        var port = Host.Split(':')[1];
        TestEngine.Docker(
            "run", "--detach", "--name", _container, "--network=host", "--stop-timeout=0", $"--env=STATUS={status}",
            $"--env=BODY={body}", TestEngine.Shell, "nc", "-ll", "-p", port, "-e", "sh", "-c", Answer);
        return Eventually.TrueAsync(() =>
            TestEngine.Docker("exec", _container, "netstat", "-ltn").Contains($":{port} "));
    }

    public void Stop() => Tool.Try("/", "docker", "rm", "--force", _container);

    public void Dispose()
    {
        Stop();

        // Most are gone already, unless a test has pulled them.
        Tool.Try("/", "docker", ["rmi", "--force", .. _images]);
        _folder.Dispose();
    }

    private async Task RunAsync(bool needsPassword)
    {
        _folder.Write("config.yml", needsPassword ? $"{Config}\n{Lock}" : Config);
        _folder.Write("htpasswd", $"{User}:{PasswordHash}\n");
        Tool.Run(_folder.Path, "sh", "-ec", Import, Program);
        TestEngine.Docker("run", "--detach", "--name", _container, "--network=host", "--stop-timeout=0", Program);

        Match Find() => Listening().Match(Tool.Try("/", "docker", "logs", _container).Errors);
        await Eventually.TrueAsync(() => Find().Success);
        Host = Find().Groups[1].Value;
        _folder.Write("config.json", $$"""{"auths": {"{{Host}}": {"auth": "{{Encoded}}"} } }""");
    }

    [GeneratedRegex(@"listening on (127\.0\.0\.1:\d+)")]
    private static partial Regex Listening();
}
