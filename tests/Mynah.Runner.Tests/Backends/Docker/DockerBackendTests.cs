using Microsoft.Extensions.Time.Testing;
using Mynah.Runner.Backends;
using Mynah.Runner.Backends.Docker;

namespace Mynah.Runner.Tests.Backends.Docker;

public sealed class DockerBackendTests : IDisposable
{
    private const string Endless = """
        services:
        - {name: service, image: mynah-test/shell, commands: [sleep 1000], ready: {command: 'true'}}
        steps:
        - {name: work, image: mynah-test/shell, temp_volumes: ['v:/v'], commands: [echo started, sleep 1000]}
        - {name: next, image: mynah-test/shell, when: {status: [success, failure]}, commands: [echo]}
        """;

    private readonly DockerRig _rig = DockerRig.Create();

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData("clone", "its turn")]
    [InlineData("service", "its turn")]
    [InlineData("service", "waiting")]
    [InlineData("work", "its turn")]
    [InlineData("work", "at work")]
    public async Task Cancelled_KilledAndNothingIsLeft(string step, string moment)
    {
        _rig.Next.When(
            step,
            record => moment switch
            {
                "waiting" => record.Progress.Count > 0,
                "at work" => record.Output.Contains("started"),
                _ => true,
            },
            _rig.Stop.CancelAsync);

        var run = await _rig.RunAsync(Endless);

        Assert.Equal(
            (Status.Killed, Status.Killed, Status.Skipped),
            (run.Result.Status, run[step].State.Status, run["next"].State.Status));
    }

    [Fact]
    public async Task AttemptTimesOut_ItIsGoneBeforeTheNextStarts()
    {
        var clock = new FakeTimeProvider();
        _rig.Clock = clock;
        _rig.Next.WhenPrinted("work", "stuck", () => Task.Run(() => clock.Advance(TimeSpan.FromMinutes(5))));

        // A pipe keeps what was written to it only while some process holds it open.
        var run = await _rig.RunAsync("""
            skip_clone: true
            steps:
            - name: work
              image: mynah-test/shell
              timeout: 5m
              retries: 1
              commands:
              - if mkfifo pipe 2>/dev/null; then exec 3<>pipe; echo alive >&3; echo stuck; sleep 1000; fi
              - exec 3<>pipe; echo alone >&3; head -n1 <&3
            """);

        run.AssertSucceeded();
        Assert.Equal(
            ["stuck", "error: timed out after 5m", "Failed; starting attempt 2 of 2", "alone"],
            run["work"].Output);
    }

    [Fact]
    public async Task ContainerCannotStart_TheFaultIsNamed()
    {
        var run = await _rig.RunAsync("""
            skip_clone: true
            variables:
            - &step {image: mynah-test/shell, failure: ignore, network_mode: none}
            steps:
            - {<<: *step, name: program, entrypoint: [missing]}
            - {<<: *step, name: user, backend_options: {docker: {user: nobody-here}}, commands: [id]}
            - {<<: *step, name: device, failure: fail, devices: [/dev/mynah-missing], commands: [id]}
            """);

        run["program"].AssertFailed(Fault.Step, "missing");
        run["user"].AssertFailed(Fault.Step, "nobody-here");
        run["device"].AssertFailed(Fault.System, "/dev/mynah-missing");
        Assert.Equal(Fault.System, run.Result.Fault);
    }

    [Fact]
    public async Task OwnerHasDied_ItsThingsAreSweptAndNoOthers()
    {
        using var dead = DockerRig.Create();
        var cancel = TestContext.Current.CancellationToken;
        var workflow = _rig.Plan((".mynah.yaml", Endless)).Workflows[0];
        await using var deadBackend = await dead.ConnectAsync();
        await using var liveBackend = await _rig.ConnectAsync();
        await using var abandoned = await deadBackend.OpenAsync(workflow, dead.Credentials, cancel);
        await using var live = await liveBackend.OpenAsync(workflow, _rig.Credentials, cancel);
        await using var running = await StartAsync(live);
        await using var orphan = await StartAsync(abandoned);
        var things = _rig.Things();
        Assert.Equal(things.Length, dead.Things().Length);

        dead.Owner.End();
        await using (var sweeper = (DockerBackend)await dead.ConnectAsync())
        {
            sweeper.Sweep();
        }

        // Another run on this engine may have begun to sweep them first.
        await Eventually.TrueAsync(() => dead.Things().Length == 0);
        Assert.NotEmpty(things);
        Assert.Equal(things, _rig.Things());

        Task<IRunningStep> StartAsync(ISandbox sandbox) => sandbox
            .Prepare(workflow.Steps.Index().Single(step => step.Item.Name == "work").Index)
            .ReleaseAsync(new StepStart(new Dictionary<string, string>(), new StepRecord().OpenLog()), cancel);
    }

    [Fact]
    public async Task NoEngineAtTheAddress_SaysSo()
    {
        var options = new DockerOptions(TimeProvider.System) { Address = new Uri($"unix://{_rig.Project["none"]}") };

        var connected = await DockerBackend.ConnectAsync(options, TestContext.Current.CancellationToken);

        Assert.EndsWith("/none does not exist", connected.Problem?.Message, StringComparison.Ordinal);
    }
}
