using Mynah.Runner.Backends.Docker;

namespace Mynah.Runner.Tests.Backends.Docker;

/// <summary>What an agent adds to the engine's backend.</summary>
public sealed class AgentLimitsTests : IDisposable
{
    private readonly DockerRig _rig = DockerRig.Create();

    public void Dispose() => _rig.Dispose();

    [Fact]
    [Trait("Needs", "cgroups")]
    public async Task LimitsAndVolumes_HoldForEarlyAndLateContainers()
    {
        using var folder = new TemporaryFolder();
        folder.Write("ca.pem", "from the machine\n");
        _rig.Limits = new ContainerLimits { SharedMemory = 3 << 20, CpuSet = "0", Volumes = [$"{folder.Path}:/ca:ro"] };

        var run = await _rig.RunAsync("""
            skip_clone: true
            steps:
            - &first {name: late, image: mynah-test/shell, commands: [cat /ca/ca.pem, nproc, df -k /dev/shm | tail -1]}
            - {<<: *first, name: early}
            """);

        run.AssertSucceeded();
        Assert.All(["late", "early"], step =>
            Assert.Matches("^from the machine\n1\nshm +3072 ", string.Join('\n', run[step].Output)));
    }

    [Fact]
    public async Task ThingsOfAnAgentInAnEarlierContainer_AreSweptOnlyByItsSuccessor()
    {
        var earlier = _rig.Owner.Identity with { Machine = "another", Namespace = "another" };
        var volume = _rig.Docker("volume", "create", "--label", $"{Engine.OwnerLabel}={earlier}");
        async Task<bool> SurvivesAsync(DockerOptions options)
        {
            var backend = (await DockerBackend.ConnectAsync(options, TestContext.Current.CancellationToken)).Value;
            backend.Sweep();
            await backend.DisposeAsync();
            return _rig.Docker("volume", "ls", "--quiet").Contains(volume);
        }

        Assert.True(await SurvivesAsync(new DockerOptions(TimeProvider.System)));
        Assert.False(await SurvivesAsync(new DockerOptions(TimeProvider.System) { Predecessors = [earlier] }));
    }
}
