namespace Mynah.Runner.Tests.Backends.Docker;

public sealed class ReadinessProbeTests : IDisposable
{
    private readonly DockerRig _rig = DockerRig.Create();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task EachFormOfReady_AwaitedAndTheServiceIsReachedByName()
    {
        // These two come up only once their check has failed, so a step that did not wait would miss them.
        const string Serve = "until [ -e /asked ]; do sleep 0.05; done; exec httpd -f -p 80 -h /etc";
        const string Check = "pidof httpd && netstat -ltn | grep :80 || { touch /asked; exit 1; }";
        var healthy = _rig.BuildFrom($"FROM {TestEngine.Shell}\nHEALTHCHECK CMD {Check}");
        var bare = _rig.Build("rm /bin/sh", """CMD ["httpd", "-f", "-p", "80", "-h", "/etc"]""");

        var run = await _rig.RunAsync($$$"""
            skip_clone: true
            services:
            - {name: health, image: {{{healthy}}}, commands: ['{{{Serve}}}'], ready: healthcheck}
            - name: command
              image: mynah-test/shell
              environment: {OWN: variable}
              commands: ['{{{Serve}}}']
              ready: {command: '[ $OWN = variable ] && {{{Check}}}'}
            - {name: bare, image: {{{bare}}}, ready: {port: 80}}
            steps:
            - name: port
              image: mynah-test/shell
              detach: true
              commands: [httpd -f -p 80 -h /etc]
              ready: {port: 80}
            - name: use
              image: mynah-test/shell
              commands: ['for name in health command bare port; do wget -qO- http://$name/group | grep app; done']
            """);

        run.AssertSucceeded();
        Assert.Equal(Enumerable.Repeat("app:x:1000:", 4), run["use"].Output);
        Assert.Equal(["waiting for port 80", null], run["port"].Progress);
    }

    [Fact]
    public async Task ServiceNeverBecomesReady_FailsWithTheReason()
    {
        var run = await _rig.RunAsync("""
            skip_clone: true
            services:
            - name: loopback
              image: mynah-test/shell
              commands: ['httpd -f -p 127.0.0.1:80']
              ready: {port: 80, timeout: 3s}
            - {name: crash, image: mynah-test/shell, entrypoint: [sh, -c, exit 4], ready: {command: 'false'}}
            - {name: unchecked, image: mynah-test/shell, commands: [sleep 1000], ready: healthcheck}
            steps:
            - {name: use, image: mynah-test/shell, commands: [echo]}
            """);

        run["loopback"].AssertFailed(Fault.Step, "not ready after 3s of waiting for port 80");
        run["crash"].AssertFailed(Fault.Step, "exited with code 4 before it was ready");
        run["unchecked"].AssertFailed(Fault.Step, "the image has no health check");
        Assert.Equal((Status.Skipped, Status.Failure), (run["use"].State.Status, run.Result.Status));
    }
}
