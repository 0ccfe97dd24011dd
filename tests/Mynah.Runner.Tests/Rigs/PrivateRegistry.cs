using System.Text;
using System.Text.RegularExpressions;

namespace Mynah.Runner.Tests.Rigs;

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

    private readonly TemporaryFolder _folder = new();
    private readonly string _container = $"mynah-test-{Guid.NewGuid():N}";
    private readonly DockerRig _rig;

    private PrivateRegistry(DockerRig rig) => _rig = rig;

    public static string Encoded => Convert.ToBase64String(Encoding.UTF8.GetBytes($"{User}:{Password}"));

    public string Host { get; private set; } = "";

    /// <summary>A Docker config that is logged in.</summary>
    public string Logins => _folder["config.json"];

    public static async Task<PrivateRegistry> StartAsync(DockerRig rig, bool needsPassword = true)
    {
        Tool.Require("docker-registry");
        var registry = new PrivateRegistry(rig);
        try
        {
            await registry.StartAsync(needsPassword);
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
        var image = _rig.BuildAs(_rig.Claim($"{Host}/{name}"), $"echo {version} >/version", "CMD sleep 1000");
        _rig.Docker("--config", _folder.Path, "push", image);
        _rig.Docker("rmi", image);
        return image;
    }

    public void Stop() => Tool.Try("/", "docker", "rm", "--force", _container);

    public void Dispose()
    {
        Stop();
        _folder.Dispose();
    }

    private async Task StartAsync(bool needsPassword)
    {
        var image = _rig.NewImageName();
        _folder.Write("config.yml", needsPassword ? $"{Config}\n{Lock}" : Config);
        _folder.Write("htpasswd", $"{User}:{PasswordHash}\n");
        Tool.Run(_folder.Path, "sh", "-ec", Import, image);
        _rig.Docker("run", "--detach", "--name", _container, "--network=host", image);

        Match Find() => Listening().Match(Tool.Try("/", "docker", "logs", _container).Errors);
        await Eventually.TrueAsync(() => Find().Success);
        Host = Find().Groups[1].Value;
        _folder.Write("config.json", $$"""{"auths": {"{{Host}}": {"auth": "{{Encoded}}"} } }""");
    }

    [GeneratedRegex(@"listening on (127\.0\.0\.1:\d+)")]
    private static partial Regex Listening();
}
