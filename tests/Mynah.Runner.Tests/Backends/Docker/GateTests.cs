namespace Mynah.Runner.Tests.Backends.Docker;

public sealed class GateTests : IDisposable
{
    private readonly DockerRig _rig = DockerRig.Create();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task UnrulyCommands_EndWithTheirOwnCodeAndWholeLog()
    {
        var run = await _rig.RunAsync("""
            skip_clone: true
            variables:
            - &step {image: mynah-test/shell, failure: ignore, network_mode: none}
            steps:
            - {<<: *step, name: group, commands: [echo before, kill 0, echo after]}
            - {<<: *step, name: shells, commands: [echo before, kill -9 $(pidof sh), echo after]}
            - {<<: *step, name: exec, commands: [exec sh -c 'echo before; exit 7', echo after]}
            - {<<: *step, name: input, commands: [cat, read line || echo empty, exec >/dev/null 2>&1, exit 5]}
            - {<<: *step, name: background, commands: [setsid sleep 1000 &, seq 50000, printf 'no end' >&2]}
            """);

        Assert.Equal(Status.Success, run.Result.Status);
        foreach (var (step, code) in new[] { ("group", 143), ("shells", 137), ("exec", 7) })
        {
            Assert.Equal(code, run[step].State.ExitCode);
            Assert.Equal(["before"], run[step].Output.Intersect(["before", "after"]));
        }

        Assert.Equal((5, "empty"), (run["input"].State.ExitCode, Assert.Single(run["input"].Output)));
        Assert.Equal([.. Enumerable.Range(1, 50_000).Select(line => $"{line}"), "no end"], run["background"].Output);
    }

    [Fact]
    public async Task OddVariables_ArriveAsWritten()
    {
        // Whether a name that is no identifier gets past the image's shell is up to that shell.
        var run = await _rig.RunAsync("""
            skip_clone: true
            steps:
            - name: names
              image: mynah-test/shell
              environment: {a.b: dotted, UID: me, 1st: digit}
              commands: ["strings -n3 /proc/1/environ | grep -E '^(a.b|1st)=' | sort", echo $UID]
            - name: values
              image: mynah-test/shell
              environment: {TEXT: "it's `id` $(id)\n\"two\" }", code: mine, IFS: '0', PATH: /nowhere}
              commands: ['echo "$TEXT"', 'echo "$code $PATH"']
            - name: entrypoint
              image: mynah-test/shell
              entrypoint: [sh, -c, 'echo own; echo $CI_SCRIPT | base64 -d | sh -e']
              commands: [cat, 'echo "[$CI_SCRIPT]"']
            """);

        run.AssertSucceeded();
        Assert.Equal(["1st=digit", "a.b=dotted", "me"], run["names"].Output);
        Assert.Equal(["it's `id` $(id)", "\"two\" }", "mine /nowhere"], run["values"].Output);
        Assert.Equal(["own", "[]"], run["entrypoint"].Output);
    }

    [Fact]
    public async Task ImageHasNoShell_RunsAsAPluginButNotCommands()
    {
        var image = _rig.Build("rm /bin/sh", """ENTRYPOINT ["/bin/env"]""", """CMD ["env"]""");
        _rig.Secrets["token"] = "hunter22";

        var run = await _rig.RunAsync($$$"""
            skip_clone: true
            steps:
            - {name: plugin, image: {{{image}}}, settings: {token: {from_secret: token}, list: [a, b]}}
            - {name: commands, image: {{{image}}}, commands: [echo]}
            """);

        Assert.Contains("PLUGIN_TOKEN=********", run["plugin"].Output);
        Assert.Contains("PLUGIN_LIST=a,b", run["plugin"].Output);
        run["commands"].AssertFailed(Fault.Step, "commands need /bin/sh");
    }
}
