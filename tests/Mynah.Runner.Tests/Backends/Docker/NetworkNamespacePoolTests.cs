namespace Mynah.Runner.Tests.Backends.Docker;

/// <summary>A container has the host name of the one whose network namespace it took over.</summary>
[Trait("Needs", "docker")]
public sealed class NetworkNamespacePoolTests : IDisposable
{
    private const string Steps = """
        skip_clone: true
        variables:
        - &step {image: mynah-test/shell}
        steps:
        """;

    private readonly DockerRig _rig = DockerRig.Create();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task TidySteps_PassTheirNamespaceOn_AndEachIsFreshAndKnowsItsName()
    {
        const string Look =
            "[hostname, ls /tmp, touch /tmp/mine, grep -c one- /etc/hosts || true, ping -c1 $CI_STEP_NAME]";
        string[] names = ["one-a", "one-b", "one-c", "one-d", "one-e"];

        var run = await _rig.RunAsync($$"""
            {{Steps}}
            {{string.Join('\n', names.Select(name => $"- {{<<: *step, name: {name}, commands: {Look}}}"))}}
            - {<<: *step, name: hosts, extra_hosts: ['own.test:127.0.0.2'], commands: [hostname, ping -c1 own.test]}
            """);

        run.AssertSucceeded();
        var hosts = names.Select(name => run[name].Output[0]).ToList();
        Assert.InRange(hosts.Distinct().Count(), 1, 2);
        Assert.DoesNotContain(run["hosts"].Output[0], hosts);
        Assert.All(names, name => Assert.Matches("^[01]$", run[name].Output[1]));
    }

    [Fact]
    public async Task StepLeavesATrace_NoLaterStepGetsItsNamespace()
    {
        var run = await _rig.RunAsync($$"""
            {{Steps}}
            - {<<: *step, name: hosts, commands: [hostname, echo 127.0.0.9 left.test >>/etc/hosts]}
            - {<<: *step, name: resolver, commands: [hostname, echo search left.test >>/etc/resolv.conf]}
            - <<: *step
              name: socket
              commands:
              - hostname; nc -l -p 8080 -e echo >/dev/null &
              - until nc 127.0.0.1 8080 </dev/null >/dev/null 2>&1; do sleep 0.05; done; wait
            - {<<: *step, name: process, commands: [hostname, httpd -p 8080]}
            - {<<: *step, name: after, commands: [hostname, '! grep left.test /etc/hosts /etc/resolv.conf']}
            - {<<: *step, name: last, commands: [hostname]}
            """);

        run.AssertSucceeded();
        string[] untidy = ["hosts", "resolver", "socket", "process"];
        var hosts = untidy.Select(name => run[name].Output[0]).ToList();
        Assert.Distinct([.. hosts, Assert.Single(run["after"].Output)]);
        Assert.DoesNotContain(run["last"].Output[0], hosts);
    }

    [Fact]
    public async Task AServiceCouldCallAStep_EveryStepKeepsItsOwnName()
    {
        var run = await _rig.RunAsync($$"""
            {{Steps}}
            - <<: *step
              name: caller
              detach: true
              commands: ['until wget -qO called third:8080; do sleep 0.1; done']
            - {<<: *step, name: first, commands: [echo hello >index.html]}
            - {<<: *step, name: second, commands: ['true']}
            - <<: *step
              name: third
              commands: [httpd -p 8080, 'until [ -s called ]; do sleep 0.05; done', cat called]
            """);

        Assert.Equal(["hello"], run["third"].Output);
    }
}
