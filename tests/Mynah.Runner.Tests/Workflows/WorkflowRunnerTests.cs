using Microsoft.Extensions.Time.Testing;

namespace Mynah.Runner.Tests.Workflows;

/// <summary>What is the same on every backend, tried on the fastest.</summary>
public sealed class WorkflowRunnerTests : IDisposable
{
    private readonly LocalRig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData(1, Status.Failure, 2)]
    [InlineData(5, Status.Success, 3)]
    public async Task StepFailsTwice_RetriedAsOftenAsAllowed(int retries, Status status, int attempts)
    {
        var run = await _rig.RunAsync($$"""
            skip_clone: true
            steps:
            - name: flaky
              image: sh
              retries: {{retries}}
              commands: [echo attempt | tee -a count, test $(wc -l <count) -eq 3]
            """);

        Assert.Equal((status, attempts), (run.Result.Status, run["flaky"].Output.Count(line => line == "attempt")));
    }

    [Fact]
    public async Task WorkflowTimesOut_FailsAndSkipsTheRest()
    {
        var clock = new FakeTimeProvider();
        _rig.Clock = clock;
        _rig.Next.WhenPrinted("slow", "stuck", () => Task.Run(() => clock.Advance(TimeSpan.FromHours(1))));

        var run = await _rig.RunTasksAsync("""
            - name: test
              task_timeout_interval: 1h
              runtime: {containers: [{image: sh}]}
              steps: [{run: {name: slow, command: echo stuck; sleep 1000}}, {run: {name: next, command: echo}}]
            """);

        run["slow"].AssertFailed(Fault.Step, "the workflow timed out after 1h");
        Assert.Equal((Status.Skipped, Status.Failure), (run["next"].State.Status, run.Result.Status));
    }

    [Fact]
    public async Task FailureCancels_SiblingsAreKilledAndThePipelineIsTold()
    {
        var run = await _rig.RunAsync("""
            skip_clone: true
            steps:
            - {name: slow, image: sh, depends_on: [], commands: [sleep 1000]}
            - {name: bad, image: sh, depends_on: [], failure: cancel, commands: [exit 1]}
            """);

        Assert.Equal(Status.Killed, run["slow"].State.Status);
        Assert.Equal((Status.Failure, true), (run.Result.Status, run.Result.CancelsPipeline));
    }

    [Fact]
    public async Task ServiceExitsLater_ShownButFailsNothing()
    {
        var transcript = _rig.Next;
        transcript.WhenPrinted(
            "work",
            "asked",
            () => Eventually.TrueAsync(() => transcript["service"].State.ExitCode == 9));

        var run = await _rig.RunAsync("""
            skip_clone: true
            services: [{name: service, image: sh, commands: ['until [ -e stop ]; do sleep 0.05; done', exit 9]}]
            steps: [{name: work, image: sh, commands: [touch stop, echo asked]}]
            """);

        Assert.Equal((Status.Failure, Status.Success), (run["service"].State.Status, run.Result.Status));
    }

    [Fact]
    public async Task Outputs_ComeOnlyFromStepsThatAreCertainToHaveEnded()
    {
        var run = await _rig.RunAsync("""
            skip_clone: true
            steps:
            - {name: old, image: sh, commands: ['echo V=old >>"$CI_OUTPUT"']}
            - {name: new, image: sh, depends_on: [old], commands: ['echo V=new >>"$CI_OUTPUT"']}
            - {name: after, image: sh, depends_on: [new], environment: {V: {from_output: V}}, commands: [echo $V]}
            - {name: beside, image: sh, depends_on: [old], environment: {V: {from_output: V}}, commands: [echo $V]}
            - {name: apart, image: sh, environment: {V: {from_output: V}}, commands: [echo $V]}
            - {name: huge, image: sh, commands: ['seq 100000 >"$CI_OUTPUT"']}
            """);

        Assert.Equal(["new", "old"], [.. run["after"].Output, .. run["beside"].Output]);
        run["apart"].AssertFailed(Fault.Step, "no step or workflow before this one wrote the output \"V\"");
        run["huge"].AssertFailed(Fault.Step, "larger than the limit of 64 KiB");
    }

    [Theory]
    [InlineData(null, "there is no secret \"token\"")]
    [InlineData("a\0b", "the variable T holds a NUL character")]
    public async Task SecretCannotBePassed_TheStepFails(string? value, string reason)
    {
        _rig.Secrets[value is null ? "other" : "TOKEN"] = value ?? "";

        var run = await _rig.RunAsync("""
            skip_clone: true
            steps: [{name: use, image: sh, environment: {T: {from_secret: token}}, commands: [echo]}]
            """);

        run["use"].AssertFailed(Fault.Step, reason);
    }

    [Theory]
    [InlineData("arch: arm, containers: [{image: sh}]", "it needs the architecture arm")]
    [InlineData("containers: [{image: sh, privileged: true}]", "it has a privileged container")]
    public async Task MachineDoesNotFit_NothingStarts(string runtime, string reason)
    {
        _rig.Policy = new();

        var run = await _rig.RunTasksAsync($"- {{name: test, runtime: {{{runtime}}}}}");

        Assert.StartsWith(reason, run.Result.Reason, StringComparison.Ordinal);
        Assert.Equal((Status.Failure, Status.Skipped), (run.Result.Status, run["setup"].State.Status));
    }
}
