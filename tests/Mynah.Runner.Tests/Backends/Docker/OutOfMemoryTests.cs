using Mynah.Runner.Backends.Docker;

namespace Mynah.Runner.Tests.Backends.Docker;

[Trait("Needs", "cgroups")]
public sealed class OutOfMemoryTests : IDisposable
{
    private const string Hog = "dd if=/dev/zero of=/dev/null bs=200M count=1";

    private readonly DockerRig _rig = DockerRig.Create();

    public OutOfMemoryTests() => _rig.Limits = new ContainerLimits { Memory = 32 << 20, MemoryAndSwap = 32 << 20 };

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task StepsOfAWorkflow_OnlyThoseThatFailedForMemorySaySo()
    {
        var run = await _rig.RunAsync($$"""
            skip_clone: true
            steps:
            - &step {name: command, image: mynah-test/shell, failure: ignore, commands: [{{Hog}}]}
            - {<<: *step, name: child, commands: [{{Hog}} || exit 2]}
            - {<<: *step, name: recovered, commands: [{{Hog}} || true]}
            - {<<: *step, name: other, commands: [sh -c 'kill -9 $$$$']}
            - {name: plugin, image: mynah-test/shell, failure: ignore, entrypoint: [sh, -c, exec {{Hog}}]}
            """);

        AssertOutOfMemory(run["command"], 137);
        AssertOutOfMemory(run["child"], 2);
        AssertOutOfMemory(run["plugin"], 137);
        Assert.True(run["recovered"].State is { Status: Status.Success, Reason: null }, run.ToString());
        Assert.True(run["other"].State is { ExitCode: 137, Reason: null }, run.ToString());
    }

    [Fact]
    public async Task ServiceIsKilledBeforeItIsReady_SaysSo()
    {
        var run = await _rig.RunAsync($$"""
            skip_clone: true
            services: [{name: database, image: mynah-test/shell, commands: [{{Hog}}], ready: {port: 80} }]
            steps: [{name: test, image: mynah-test/shell, commands: [ls]}]
            """);

        run["database"].AssertFailed(Fault.Step, "the step passed its limit of 32 MiB");
    }

    [Fact]
    public async Task StepsInAMainContainer_OnlyOneThatWasKilledForMemorySaysSo()
    {
        async Task<StepRecord> RunAsync(string command) => (await _rig.RunTasksAsync($$"""
            - name: test
              runtime: {containers: [{image: mynah-test/shell}]}
              steps: [{run: {name: s, command: {{command}} } }]
            """))["s"];

        var (hog, other) = (await RunAsync(Hog), await RunAsync("exit 137"));

        AssertOutOfMemory(hog, 137);
        Assert.Equal((137, null), (other.State.ExitCode, other.State.Reason));
    }

    private static void AssertOutOfMemory(StepRecord step, int code)
    {
        var reason = $"out of memory (OOMKilled, exit code {code}): the step passed its limit of 32 MiB";
        step.AssertFailed(Fault.Step, reason);
        Assert.Equal((code, $"error: {reason}"), (step.State.ExitCode, step.Output[^1]));
    }
}
