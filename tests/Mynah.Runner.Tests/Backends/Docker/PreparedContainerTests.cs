using System.Text.RegularExpressions;

namespace Mynah.Runner.Tests.Backends.Docker;

/// <summary>A step that was prepared must not be able to tell.</summary>
public sealed class PreparedContainerTests : IDisposable
{
    private readonly DockerRig _rig = DockerRig.Create();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task BeforeRelease_RunsNothingAndHoldsNoSecret_AfterItSeesWhatCameBefore()
    {
        var image = _rig.Build("true", """ENTRYPOINT ["touch", "/tmp/entrypoint"]""", "LABEL role=second");
        _rig.Secrets["token"] = "hunter22";
        var prepared = "";
        WhenPrepared(async () =>
        {
            prepared = await FindSecondAsync();
            Assert.DoesNotContain("hunter22", _rig.Docker("inspect", prepared), StringComparison.Ordinal);
            var inside = _rig.Docker("exec", prepared, "sh", "-c", "cat /proc/1/environ /proc/1/cmdline; ls /tmp");
            Assert.DoesNotMatch("hunter22|entrypoint|commands", inside);
        });

        var run = await _rig.RunAsync($$"""
            skip_clone: true
            steps:
            - name: first
              image: mynah-test/shell
              commands: [mkdir -p made/here, echo file >made/here/note, 'echo V=1.2 >>"$CI_OUTPUT"', echo waiting]
            - name: second
              image: {{image}}
              directory: made/here
              environment:
                TOKEN: {from_secret: token}
                VERSION: {from_output: V}
              commands: [ls /tmp, touch /tmp/commands, hostname, cat note, echo $VERSION $TOKEN]
            """);

        run.AssertSucceeded();
        Assert.Equal([prepared, "file", "1.2 ********"], run["second"].Output);
    }

    [Fact]
    public async Task Plugin_WaitsWithoutItsSecrets_AndThenFindsWhatALateOneDoes()
    {
        const string Program = """ENTRYPOINT ["/bin/busybox", "cat", "/proc/1/cmdline", "/proc/1/environ", "note"]""";
        var image = _rig.Build("true", Program, """CMD ["-"]""", "LABEL role=second");
        _rig.Secrets["token"] = "hunter22";
        var prepared = "";
        WhenPrepared(async () =>
        {
            prepared = await FindSecondAsync();
            var inside = _rig.Docker("exec", prepared, "cat", "/proc/1/environ", "/proc/1/cmdline");
            Assert.DoesNotMatch("hunter22|busybox", inside + _rig.Docker("inspect", "-f", "{{.Config.Env}}", prepared));
        });

        // A folder of its own makes a plugin start in its turn.
        var run = await _rig.RunAsync($$$"""
            skip_clone: true
            steps:
            - {name: first, image: mynah-test/shell, commands: [echo written >note, echo waiting]}
            - {name: early, image: {{{image}}}, settings: &settings {token: {from_secret: token}, text: "it's $$HOME"}}
            - {name: late, image: {{{image}}}, settings: *settings, directory: .}
            """);

        run.AssertSucceeded();
        string[] ownToEach = ["HOSTNAME=", "CI_STEP_NAME="];
        IEnumerable<string> Seen(string step) => run[step].Log.Split('\0')
            .Where(text => !ownToEach.Any(text.Contains))
            .Select(text => Regex.Replace(text, @"(_STARTED|_FINISHED)=\d{10}$", "$1=a time"))
            .Order();
        Assert.Contains("CI_PIPELINE_FINISHED=a time", Seen("early"));
        Assert.Contains($"HOSTNAME={prepared}", run["early"].Log, StringComparison.Ordinal);
        Assert.Contains("PLUGIN_TOKEN=********", Seen("early"));
        Assert.Equal(Seen("late"), Seen("early"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task ImageIsBuiltOrReplacedByTheStepBefore_TheNewOneRuns(bool exists)
    {
        var image = exists ? _rig.Build("echo old >/version", "LABEL role=second") : _rig.NewImageName();
        WhenPrepared(async () =>
        {
            await (exists ? FindSecondAsync() : Task.CompletedTask);
            _rig.BuildAs(image, "echo new >/version");
        });

        var run = await _rig.RunAsync($$"""
            skip_clone: true
            steps:
            - {name: first, image: mynah-test/shell, commands: [echo waiting]}
            - {name: second, image: {{image}}, commands: [cat /version]}
            """);

        Assert.Equal(["new"], run["second"].Output);
    }

    [Fact]
    public async Task PreparedContainerIsKilled_TheStepGetsAnother()
    {
        var image = _rig.Build("true", "LABEL role=second");
        WhenPrepared(async () => _rig.Docker("rm", "--force", await FindSecondAsync()));

        var run = await _rig.RunAsync($$"""
            skip_clone: true
            steps:
            - {name: first, image: mynah-test/shell, commands: [echo waiting]}
            - {name: second, image: {{image}}, commands: [echo ran]}
            """);

        Assert.Equal(["ran"], run["second"].Output);
    }

    [Fact]
    public async Task PreparedStepIsSkipped_LeavesNoTrace()
    {
        var image = _rig.Build("true", "LABEL role=second");
        WhenPrepared(FindSecondAsync);

        var run = await _rig.RunAsync($$"""
            skip_clone: true
            steps:
            - {name: first, image: mynah-test/shell, commands: [touch first, echo waiting, exit 3]}
            - {name: second, image: {{image}}, directory: made, commands: [touch ../second]}
            - name: rescue
              image: mynah-test/shell
              when: {status: failure}
              commands: [ls, echo $CI_PIPELINE_STATUS]
            """);

        Assert.Equal((3, Fault.Step), (run["first"].State.ExitCode, run.Result.Fault));
        Assert.Equal((Status.Skipped, ""), (run["second"].State.Status, run["second"].Log));
        Assert.Equal(["first", "failure"], run["rescue"].Output);
    }

    [Fact]
    [Trait("Needs", "docker")]
    public async Task ParallelSteps_HaveTheirOwnPortsAndNameSettings()
    {
        var run = await _rig.RunAsync("""
            skip_clone: true
            variables:
            - &serve
              - mkdir /www; echo $CI_STEP_NAME >/www/name; httpd -p 8080 -h /www
              - touch $CI_STEP_NAME; until [ -e left -a -e right ]; do sleep 0.05; done
              - wget -qO- http://127.0.0.1:8080/name
              - grep -hoE '[a-z]+[.]test|127.0.0.77' /etc/hosts /etc/resolv.conf
            steps:
            - {name: first, image: mynah-test/shell, commands: ['true']}
            - name: left
              image: mynah-test/shell
              depends_on: [first]
              extra_hosts: ['left.test:127.0.0.2']
              commands: *serve
            - name: right
              image: mynah-test/shell
              depends_on: [first]
              network_mode: none
              dns: 127.0.0.77
              dns_search: right.test
              commands: *serve
            """);

        run.AssertSucceeded();
        Assert.Equal(["left", "left.test"], run["left"].Output);
        Assert.Equal(["127.0.0.77", "right", "right.test"], run["right"].Output.Order());
    }

    private void WhenPrepared(Func<Task> act) => _rig.Next.WhenPrinted("first", "waiting", act);

    private async Task<string> FindSecondAsync()
    {
        string? Find() => _rig.Running()
            .Intersect(_rig.Docker("ps", "--quiet", "--filter=label=role=second").Split('\n'))
            .SingleOrDefault();

        await Eventually.TrueAsync(() => Find() is not null);
        return Find()!;
    }
}
