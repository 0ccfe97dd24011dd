using Mynah.Runner.Backends;
using Mynah.Runner.Host;

namespace Mynah.Kubernetes.Tests.OnCluster;

public sealed class FailureTests : IDisposable
{
    private const string Waiting = "steps: [{name: wait, image: 'busybox:1', commands: [echo begun, sleep 999]}]";

    private const string Talk = "seq 2000; echo cut; until [ -e /.mynah/step/go ]; do sleep 1; done; seq 2001 6000";

    private readonly ClusterRig _rig = new();

    [ClusterFact]
    public async Task StepsThatCannotRun_EachEndWithTheirReason_AndTheNextGoesOn()
    {
        var run = await _rig.RunAsync("""
            steps:
              - {name: pull, failure: ignore, image: '127.0.0.1:9/absent:1'}
              - {name: program, failure: ignore, image: 'busybox:1', entrypoint: [nowhere]}
              - name: memory
                failure: ignore
                image: busybox:1
                commands: [dd if=/dev/zero of=/dev/null bs=200M count=1]
                backend_options: {kubernetes: {resources: {limits: {memory: 32Mi}}}}
              - name: slow
                failure: ignore
                image: busybox:1
                timeout: 15s
                commands: ['while :; do touch alive; sleep 0.1; done']
              - {name: last, image: 'busybox:1', commands: [rm alive, sleep 1, test ! -e alive]}
            """);

        run["pull"].AssertFailed(Fault.System, "cannot pull 127.0.0.1:9/absent:1: ");
        run["pull"].AssertFailed(Fault.System, "connection refused");
        run["program"].AssertFailed(Fault.Step, "\"nowhere\": executable file not found");
        run["memory"].AssertFailed(Fault.Step, "(OOMKilled, exit code 137): the step passed its limit of 32Mi");
        Assert.Equal(137, run["memory"].State.ExitCode);
        run["slow"].AssertFailed(Fault.Step, "timed out after 15s");
        Assert.True(run["last"].State.Status == Status.Success, run.ToString());
    }

    [ClusterFact]
    public async Task StepInTheMainContainerPassesTheMemoryLimit_SaysSo()
    {
        _rig.Apply("""
            apiVersion: v1
            kind: LimitRange
            metadata: {name: memory}
            spec: {limits: [{type: Container, default: {memory: 64Mi}}]}
            """);

        var run = await _rig.RunTasksAsync("""
            - name: t
              runtime: {containers: [{image: 'busybox:1'}]}
              steps: [{run: {name: hog, command: dd if=/dev/zero of=/dev/null bs=200M count=1} }]
            """);

        run["hog"].AssertFailed(Fault.Step, "(OOMKilled, exit code 137): the step passed its limit of 64Mi");
        Assert.Equal(137, run["hog"].State.ExitCode);
    }

    [ClusterFact]
    public async Task StepThatKillsTheShellAroundIt_Ends_WithItsLastWords()
    {
        foreach (var hasTerminal in new[] { "true", "false" })
        {
            var run = await _rig.RunTasksAsync($$"""
                - name: t
                  runtime: {containers: [{image: 'busybox:1'}]}
                  steps: [{run: {name: rash, tty: {{hasTerminal}}, command: 'echo last; kill -9 $PPID'} }]
                """);

            Assert.Equal(137, run["rash"].State.ExitCode);
            Assert.Contains("last", run["rash"].Output);
        }
    }

    [ClusterFact]
    public async Task PodThatCannotStart_EndsWithTheReason()
    {
        _rig.Options = _rig.Options with { StartTimeout = TimeSpan.FromSeconds(1), Allowed = StepPermissions.Secrets };
        async Task<string?> ReasonAsync(string keys) =>
            (await _rig.RunAsync($"steps: [{{image: 'busybox:1', {keys} }}]")).Result.Reason;

        Assert.Matches(
            "^the pod cannot be scheduled: .*Insufficient cpu",
            await ReasonAsync("backend_options: {kubernetes: {resources: {requests: {cpu: 9999}}}}"));
        Assert.Contains("persistentvolumeclaim \"absent\" not found", await ReasonAsync("volumes: ['absent:/a']"));
        Assert.Contains(
            "secret \"absent\" not found",
            await ReasonAsync("backend_options: {kubernetes: {secrets: [{name: absent, target: {file: /a}}]}}"));
        Assert.Contains(
            "must be less than or equal to cpu limit",
            await ReasonAsync("backend_options: {kubernetes: {resources: {requests: {cpu: 2}, limits: {cpu: 1}}}}"));
    }

    [ClusterFact]
    public async Task PodThatIsEvicted_FailsItsStepAsTheSystemsFault()
    {
        _rig.Next.WhenPrinted("wait", "begun", () =>
        {
            using var folder = new TemporaryFolder();
            var name = (string)_rig.Pod["metadata"]!["name"]!;
            var version = _rig.Kubectl("api-versions").Split('\n').Contains("policy/v1") ? "v1" : "v1beta1";
            folder.Write("body", $$"""
                {"apiVersion": "policy/{{version}}", "kind": "Eviction", "metadata": {"name": "{{name}}"} }
                """);
            var evictions = $"/api/v1/namespaces/{_rig.Namespace}/pods/{name}/eviction";
            _rig.Kubectl("create", "--raw", evictions, "-f", folder["body"]);
            return Task.CompletedTask;
        });

        (await _rig.RunAsync(Waiting))["wait"].AssertFailed(Fault.System, "evict");
    }

    [ClusterFact]
    public async Task Cancelling_KillsTheStep_AndLeavesNothing()
    {
        _rig.Next.WhenPrinted("wait", "begun", _rig.Stop.CancelAsync);

        var run = await _rig.RunAsync(Waiting);

        Assert.Equal((Status.Killed, Status.Killed), (run.Result.Status, run["wait"].State.Status));
    }

    [ClusterFact]
    public async Task ConnectionsThatDrop_LoseAndRepeatNoLine()
    {
        void CutDuring(string step, string container) => _rig.Next.WhenPrinted(step, "cut", () =>
        {
            _rig.TcpRelay.Cut();
            _rig.Touch(container, "/.mynah/step/go");
            return Task.CompletedTask;
        });

        CutDuring("script", "s1-script");
        CutDuring("program", "s2-program");
        var fresh = await _rig.RunAsync($$"""
            steps:
              - {name: script, image: 'busybox:1', commands: ['{{Talk}}']}
              - {name: program, image: 'busybox:1', entrypoint: [sh, -c, '{{Talk}}']}
            """);
        CutDuring("task", "s0-setup");
        var main = await _rig.RunTasksAsync($$"""
            - name: t
              runtime: {containers: [{image: 'busybox:1'}]}
              steps: [{run: {name: task, command: '{{Talk}}'} }]
            """);

        fresh.AssertSucceeded();
        main.AssertSucceeded();
        Assert.All(
            [fresh["script"], fresh["program"], main["task"]],
            step => Assert.Equal(
                Enumerable.Range(1, 6000).Select(line => $"{line}"),
                step.Output.Where(line => line != "cut")));
    }

    /// <summary>A node looks at a log's size every ten seconds, and begins a new file past 10 MiB.</summary>
    [ClusterFact]
    public async Task OutputThatTheNodeWouldRotate_LosesNoLine()
    {
        const string Flood = "for i in $(seq 0 11); do seq $((i*100000+1)) $((i*100000+100000)); sleep 2; done";

        var fresh = await _rig.RunAsync($"steps: [{{name: script, image: 'busybox:1', commands: ['{Flood}']}}]");
        var main = await _rig.RunTasksAsync($$"""
            - name: t
              runtime: {containers: [{image: 'busybox:1'}]}
              steps:
                - run: {name: terminal, command: '{{Flood}}'}
                - run: {name: pipe, tty: false, command: '{{Flood}}'}
            """);

        Assert.All(
            [fresh["script"], main["terminal"], main["pipe"]],
            step => Assert.Equal(Enumerable.Range(1, 1_200_000).Select(line => $"{line}"), step.Output));
    }

    [ClusterFact]
    public async Task Sweep_DeletesThePodsOfEndedAndSilentRunners_AndNoOthers()
    {
        await (await _rig.ConnectAsync()).DisposeAsync();
        var (here, now) = (ProcessIdentity.Current, DateTimeOffset.UtcNow);
        var elsewhere = here with { Machine = "other" };
        void Leave(string name, ProcessIdentity owner, DateTimeOffset beat) => _rig.Apply($$"""
            apiVersion: v1
            kind: Pod
            metadata:
              {name: {{name}}, labels: {mynah.owner: '{{owner}}'}, annotations: {mynah.heartbeat: '{{beat:O}}'} }
            spec: {nodeSelector: {absent: node}, containers: [{name: a, image: 'busybox:1'}]}
            """);
        Leave("ended", here with { Started = "0" }, now);
        Leave("silent", elsewhere, now.AddMinutes(-11));
        Leave("alive", elsewhere, now.AddMinutes(-2));
        Leave("own", here, now.AddMinutes(-11));

        await (await _rig.ConnectAsync()).DisposeAsync();

        Assert.Equal("pod/alive\npod/own", _rig.Kubectl("get", "pods", "-o", "name"));
    }

    public void Dispose() => _rig.Dispose();
}
