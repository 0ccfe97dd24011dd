using System.Collections.Concurrent;
using Mynah.Runner.Backends;
using Mynah.Runner.Backends.Docker;

namespace Mynah.Runner.Tests.Rigs;

/// <summary>Its runs have an owner of their own, which tells their things from all others on the engine.</summary>
internal sealed class DockerRig : Rig
{
    private readonly ConcurrentQueue<string> _warnings = new();
    private readonly List<string> _images = [];
    private readonly string? _host;

    private DockerRig(string? host) => _host = host;

    public OwnerProcess Owner { get; } = new();

    public bool RefreshImages { get; set; }

    public string? PrivateImagesFolder { get; set; }

    public bool MayAccessVolumesDirectly { get; set; } = true;

    public ContainerLimits Limits { get; set; } = new();

    private string Owned => $"--filter=label={Engine.OwnerLabel}={Owner.Identity}";

    public static DockerRig Create()
    {
        TestEngine.Require();
        return new DockerRig(null);
    }

    public static DockerRig On(string host) => new(host);

    public string Docker(params string[] arguments) =>
        TestEngine.Docker(_host is null ? arguments : ["--host", _host, .. arguments]);

    public string[] Running() => List("ps", "--quiet", Owned);

    public string[] Things() =>
    [
        .. List("ps", "--all", "--quiet", Owned),
        .. List("network", "ls", "--quiet", Owned),
        .. List("volume", "ls", "--quiet", Owned),
    ];

    /// <summary>Has an image removed with the rig.</summary>
    public string Claim(string image)
    {
        _images.Add(image);
        return image;
    }

    public string NewImageName() => Claim($"localhost/mynah-test/{Guid.NewGuid():N}");

    /// <summary>The shell image after a script has run in it, changed by Dockerfile lines.</summary>
    public string Build(string script, params string[] changes) => BuildAs(NewImageName(), script, changes);

    /// <summary>For what Podman's commit drops, such as a health check.</summary>
    public string BuildFrom(string dockerfile)
    {
        using var folder = new TemporaryFolder();
        folder.Write("Dockerfile", dockerfile);
        var (name, host) = (NewImageName(), _host is null ? [] : new[] { "--host", _host });
        Tool.Run(folder.Path, "env", ["DOCKER_BUILDKIT=0", "docker", .. host, "build", "--tag", name, "."]);
        return name;
    }

    public string BuildAs(string name, string script, params string[] changes)
    {
        var container = $"mynah-test-{Guid.NewGuid():N}";
        try
        {
            Docker("run", "--name", container, "--network=none", TestEngine.Shell, "sh", "-ec", script);
            Claim(Docker(["commit", .. changes.Select(change => $"--change={change}"), container, name]));
            return name;
        }
        finally
        {
            Docker("rm", "--force", container);
        }
    }

    public override async Task<IBackend> ConnectAsync()
    {
        var options = new DockerOptions(TimeProvider.System)
        {
            Address = _host is null ? null : new Uri(_host),
            Owner = Owner.Identity,
            RefreshImages = RefreshImages,
            PrivateImagesFolder = PrivateImagesFolder,
            MayAccessVolumesDirectly = MayAccessVolumesDirectly,
            Limits = Limits,
            Warn = _warnings.Enqueue,
        };
        var connected = await DockerBackend.ConnectAsync(options, TestContext.Current.CancellationToken);
        Assert.True(connected.IsGood(out var backend, out var problem), problem?.Message);
        return backend;
    }

    public override void Dispose()
    {
        if (_images.Count > 0)
        {
            // Some were never made, or are gone with their names.
            string[] host = _host is null ? [] : ["--host", _host];
            Tool.Try("/", "docker", [.. host, "rmi", "--force", .. _images]);
        }

        Owner.Dispose();
        base.Dispose();
    }

    protected override void AssertNothingIsLeft()
    {
        Assert.True(_warnings.IsEmpty, string.Join('\n', _warnings));
        Assert.Empty(Things());
        Assert.Empty(Directory.EnumerateFileSystemEntries(Scratch.Path));
    }

    private string[] List(params string[] arguments) =>
        Docker(arguments).Split('\n', StringSplitOptions.RemoveEmptyEntries);
}
