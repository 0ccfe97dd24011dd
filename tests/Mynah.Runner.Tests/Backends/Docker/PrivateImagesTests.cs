using Mynah.Runner.Backends.Docker;
using Mynah.Runner.Backends.Docker.Connections;
using Mynah.Runner.Registries;
using Mynah.Runner.Secrets;

namespace Mynah.Runner.Tests.Backends.Docker;

/// <summary>Each run has a backend of its own, so only what outlives an agent lasts between them.</summary>
public sealed class PrivateImagesTests : IDisposable
{
    private readonly DockerRig _rig = DockerRig.Create();
    private readonly TemporaryFolder _record = new();

    public PrivateImagesTests() => _rig.PrivateImagesFolder = _record.Path;

    public void Dispose()
    {
        _rig.Dispose();
        _record.Dispose();
    }

    [Fact]
    public async Task CachedPrivateImage_NeedsItsCredentialsUnderEveryName()
    {
        using var registry = await PrivateRegistry.StartAsync();
        var image = registry.Push("private", "private");
        Assert.Equal("private", (await UseAsync(image, PrivateRegistry.Password)).Output[^1]);
        var id = _rig.Docker("inspect", "--format={{.Id}}", image);
        var digest = _rig.Docker("inspect", "--format={{index .RepoDigests 0}}", image);
        var alias = _rig.Claim($"{registry.Host}/alias");
        _rig.Docker("tag", image, alias);

        foreach (var name in new[] { image, digest, alias })
        {
            (await UseAsync(name)).AssertFailed(Fault.Step, $"no credentials for {registry.Host} were found");
        }

        (await UseAsync(id)).AssertFailed(Fault.Step, "is a private image");
        (await UseAsync(id["sha256:".Length..][..12])).AssertFailed(Fault.Step, "is a private image");
        (await UseAsync(image, "wrong-password")).AssertUnauthorized();

        // This is what a container is started early from.
        Assert.Null(await FindAsync(image, password: null));
        Assert.Equal(id, (await FindAsync(image, PrivateRegistry.Password))?.Id);

        registry.Stop();
        (await UseAsync(image, pull: true)).AssertFailed(Fault.System, "connection refused");
        (await UseAsync(image, "wrong-password", pull: true)).AssertFailed(Fault.System, "connection refused");
        Assert.Equal("private", (await UseAsync(image, PrivateRegistry.Password, pull: true)).Output[^1]);
        Assert.Empty(Directory.EnumerateFiles(_record["pulls"]));
        Assert.Equal(1, Tool.Try(_record.Path, "grep", "-r", PrivateRegistry.Password).ExitCode);
    }

    [Fact]
    public async Task ImagePinnedByDigest_NeedsTheConsentOfTheRegistryThatItCameFrom()
    {
        using var registry = await PrivateRegistry.StartAsync();
        using var other = await PrivateRegistry.StartAsync(needsPassword: false);
        var (logins, image) = (Path.GetDirectoryName(registry.Logins)!, registry.Push("pinned", "pinned"));
        var copy = _rig.Claim($"{other.Host}/copy");
        _rig.Docker("--config", logins, "pull", image);
        var pinned = _rig.Docker("inspect", "--format={{index .RepoDigests 0}}", image);
        _rig.Docker("tag", image, copy);
        _rig.Docker("push", copy);
        _rig.Docker("rmi", copy, image);

        Assert.Equal("pinned", (await UseAsync(pinned, PrivateRegistry.Password)).Output[^1]);

        (await UseAsync(pinned)).AssertFailed(Fault.Step, "no credentials");
        (await UseAsync(pinned, "wrong-password")).AssertUnauthorized();
        (await UseAsync(pinned.Replace(image, $"{other.Host}/none"))).AssertFailed(Fault.Step, "/none@sha256:");
        (await UseAsync(copy)).AssertFailed(Fault.Step, "another registry");
        Assert.Empty(Directory.EnumerateFiles(_record["pulls"]));
    }

    [Fact]
    public async Task AgentDiesDuringAPull_WhatArrivedIsGuardedAndWhatWasBuiltIsNot()
    {
        using var registry = await PrivateRegistry.StartAsync();
        var image = registry.Push("app:pulled", "pulled");
        new PrivateImages(_record.Path).Begin($"{registry.Host}/app", present: []);
        _rig.Docker("--config", Path.GetDirectoryName(registry.Logins)!, "pull", image);
        var built = _rig.BuildAs(_rig.Claim($"{registry.Host}/app:built"), "echo built >/version");

        (await UseAsync(image)).AssertFailed(Fault.Step, "no credentials");
        Assert.Equal("pulled", (await UseAsync(image, PrivateRegistry.Password)).Output[^1]);

        registry.Stop();
        Assert.NotNull(await FindAsync(image, PrivateRegistry.Password));

        // With containerd's image store and on Podman a built image looks like a pulled one, so it is guarded too.
        var looksPulled = _rig.Docker("inspect", "--format={{len .RepoDigests}}", built) != "0";
        Assert.Equal(looksPulled ? Status.Failure : Status.Success, (await UseAsync(built)).State.Status);
    }

    [Fact]
    public async Task PublicImagePulledWithCredentials_StaysUsableWithoutItsRegistry()
    {
        using var registry = await PrivateRegistry.StartAsync(needsPassword: false);
        var image = registry.Push("open", "open");
        Assert.Equal("open", (await UseAsync(image, PrivateRegistry.Password)).Output[^1]);

        registry.Stop();

        Assert.Equal("open", (await UseAsync(image, pull: true)).Output[^1]);
    }

    private static FindCredential LogIn(string? password) => (_, _) =>
        Task.FromResult(password is null ? null : new RegistryCredential(PrivateRegistry.User, new Secret(password)));

    private async Task<Image?> FindAsync(string image, string? password)
    {
        var options = new DockerOptions(TimeProvider.System) { PrivateImagesFolder = _record.Path };
        var address = EngineAddress.Find();
        using var engine = new Engine(address.Connect(), address, options.Owner);
        return await new Images(engine, LogIn(password), options).FindAsync(image, CancellationToken.None);
    }

    private async Task<StepRecord> UseAsync(string image, string? password = null, bool pull = false)
    {
        _rig.Credentials = LogIn(password);
        var run = await _rig.RunAsync($$"""
            skip_clone: true
            steps: [{name: use, image: '{{image}}', pull: {{pull}}, network_mode: none, commands: [cat /version]}]
            """);
        return run["use"];
    }
}
