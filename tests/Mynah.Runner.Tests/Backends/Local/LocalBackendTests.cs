using System.Globalization;
using System.Net.Sockets;
using Mynah.Runner.Host;

namespace Mynah.Runner.Tests.Backends.Local;

public sealed class LocalBackendTests : IDisposable
{
    private readonly LocalRig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData("sh")]
    [InlineData("bash")]
    [InlineData("zsh")]
    [InlineData("fish")]
    public async Task Shell_ShowsEachCommandAndStopsAtAFailure(string shell)
    {
        Tool.Require(shell);
        _rig.Project.Write("sub/file", "it's cloned\n");

        var run = await _rig.RunAsync($$"""
            steps: [{name: work, image: {{shell}}, directory: sub, commands: [cat - file, sh -c 'exit 3', echo never]}]
            """);

        Assert.Equal("+ cat - file\nit's cloned\n+ sh -c 'exit 3'\n", run["work"].Log);
        Assert.Equal(["+ cat - file", "+ sh -c 'exit 3'"], run["work"].Commands);
        Assert.Equal(3, run["work"].State.ExitCode);
    }

    [Fact]
    public async Task TraceOfTheShell_IsOutputAndShowsNoMark()
    {
        var run = await _rig.RunAsync("steps: [{name: work, image: sh, commands: [set -x, echo one]}]");

        Assert.Equal(["+ set -x", "+ echo one"], run["work"].Commands);
        Assert.Equal(["+ echo one", "+ echo one", "+ set -x", "one"], run["work"].Log.Trim().Split('\n').Order());
    }

    [Fact]
    public async Task Plugin_IsAProgramWithItsOwnHomeAndNoneOfTheRunnersSettings()
    {
        Environment.SetEnvironmentVariable("MYNAH_TEST_TOKEN", "not for steps");

        var run = await _rig.RunAsync("steps: [{name: plugin, image: env, settings: {who: world}}]");

        Assert.Contains("PLUGIN_WHO=world", run["plugin"].Output);
        Assert.DoesNotContain($"HOME={Environment.GetEnvironmentVariable("HOME")}", run["plugin"].Output);
        Assert.DoesNotContain("MYNAH_TEST_TOKEN", run["plugin"].Log, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("sleep 1000 &", "exit 0", 0)]
    [InlineData("env -i sleep 1000 &", "exit 0", 0)]
    [InlineData("setsid sleep 1000 &", "exit 2", 2)]
    [InlineData("setsid sleep 1000 &", "kill 0", 143)]
    public async Task StepLeavesAProcess_ItEndsWithTheStep(string start, string end, int code)
    {
        Tool.Require("setsid");
        var transcript = _rig.Next;
        transcript.WhenPrinted("next", "started", () => EndsAsync(transcript["work"].Output[0]));

        var run = await _rig.RunAsync($$"""
            skip_clone: true
            steps:
            - {name: work, image: sh, failure: ignore, commands: ['{{start}}', 'echo $!', {{end}}]}
            - {name: next, image: sh, commands: [echo started]}
            """);

        Assert.Equal(code, run["work"].State.ExitCode);
    }

    [Fact]
    public async Task TaskLeavesAProcess_ItLivesUntilTheTaskEnds()
    {
        var run = await _rig.RunTasksAsync("""
            - name: test
              runtime: {containers: [{image: sh, environment: {WHERE: main}}]}
              steps:
              - run: 'sleep 1000 & echo $! >id'
              - run: {name: look, command: 'kill -0 $(cat id); cat id; echo $WHERE'}
            """);

        run.AssertSucceeded();
        Assert.Equal("main", run["look"].Output[1]);
        await EndsAsync(run["look"].Output[0]);
    }

    [Fact]
    public async Task ReadyByPort_WaitsUntilItAccepts()
    {
        using var listener = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        listener.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        var workflow = $$"""
            skip_clone: true
            services:
            - name: service
              image: sh
              commands: [sleep 1000]
              ready: {port: {{((IPEndPoint)listener.LocalEndPoint!).Port}}, timeout: TIMEOUT}
            steps: [{name: use, image: sh, commands: [echo]}]
            """;

        var closed = await _rig.RunAsync(workflow.Replace("TIMEOUT", "200ms"));
        listener.Listen();
        var open = await _rig.RunAsync(workflow.Replace("TIMEOUT", "2m"));

        closed["service"].AssertFailed(Fault.Step, "not ready after 0.2s");
        open.AssertSucceeded();
    }

    [Theory]
    [InlineData("image: golang, commands: [go]", "is not a shell")]
    [InlineData("image: plugins/missing", "is not a program on this machine")]
    [InlineData("image: sh, commands: [ls], network_mode: none", "\"network_mode\" needs a container")]
    [InlineData("image: sh, commands: [ls], temp_volumes: ['v:/v']", "\"volumes\" needs a container")]
    public async Task StepIsMeantForAContainer_Refused(string step, string reason)
    {
        await using var backend = await _rig.ConnectAsync();
        var plan = _rig.Plan((".mynah.yaml", $"steps: [{{{step}}}]"));

        Assert.Contains(reason, backend.Refuses(plan.Workflows[0].Steps[^1]), StringComparison.Ordinal);
    }

    private static Task EndsAsync(string id) => Eventually.TrueAsync(
        () => ProcessIdentity.Of(int.Parse(id, CultureInfo.InvariantCulture)).Started.Length == 0);
}
