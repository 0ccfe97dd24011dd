using Mynah.Runner.Backends;
using Mynah.Runner.Registries;
using Mynah.Runner.Secrets;

namespace Mynah.Kubernetes.Tests.OnCluster;

public sealed class WorkflowTests : IDisposable
{
    private readonly ClusterRig _rig = new();

    [ClusterFact]
    public async Task Workflows_HaveCloneServicesOutputsRetriesCachesAndArtifacts()
    {
        var deep = string.Join('/', Enumerable.Repeat("a long name with 'quotes' é", 6));
        _rig.Project.Write($"{deep}/-file", "deep\n");
        (string, string)[] configs =
        [
            (".mynah/build.yaml", """
                cache: [{key: deps, paths: [deps, ~/.tool]}]
                artifacts: ['out/**']
                services:
                  - name: site
                    image: busybox:1
                    commands: [echo served >/tmp/p, httpd -f -p 80 -h /tmp]
                    ready: {port: 80}
                  - {name: slow, image: 'busybox:1', commands: [touch /up, sleep 999], ready: {command: test -e /up}}
                steps:
                  - name: make
                    image: busybox:1
                    retries: 1
                    commands:
                      - test -e tried || { touch tried; exit 1; }
                      - cat */*/*/*/*/*/-file; wget -qO- http://site/p
                      - cat deps/ro/a ~/.tool/b 2>/dev/null || echo cold
                      - mkdir -p deps/ro out/empty; echo warm >deps/ro/a; echo home >~/.tool/b; chmod 555 deps/ro
                      - head -c 5000000 /dev/urandom >out/big; ln out/big out/same; ln -s /etc/passwd out/link
                      - echo "SUM=$(md5sum <out/big)" >>"$CI_OUTPUT"
                """),
            (".mynah/ship.yaml", """
                depends_on: [build]
                skip_clone: true
                steps:
                  - name: check
                    image: busybox:1
                    environment: {SUM: {from_output: SUM}}
                    entrypoint: [sh, -ec, 'test "$(md5sum <out/same)" = "$SUM"; readlink out/link; ls out']
                """),
        ];

        var (cold, warm) = (await _rig.RunAsync(configs), await _rig.RunAsync(configs));

        cold.AssertSucceeded();
        warm.AssertSucceeded();
        Assert.Equal(["Exit code 1; starting attempt 2 of 2", "deep", "served", "cold"], cold["make"].Output);
        Assert.Equal(["warm", "home"], warm["make"].Output[^2..]);
        Assert.Equal(["/etc/passwd", "big", "empty", "link", "same"], warm["check"].Output);
    }

    [ClusterFact]
    public async Task AgolaTasks_HaveTheirUserTerminalServiceAndWorkspace()
    {
        _rig.Secrets["word"] = "plum-4471";
        var run = await _rig.RunTasksAsync("""
            - name: first
              user: '1234:99'
              working_dir: /work/here
              runtime: {containers: [{image: 'busybox:1'}, {image: 'busybox:1', entrypoint: httpd -f -p 81 -h /etc}]}
              environment: {WORD: {from_variable: word}}
              steps:
                - run: {name: who, command: 'id -u; pwd; test -t 1; echo $WORD >/dev/stderr; sleep 999 &'}
                - run: {tty: false, command: 'test ! -t 1; until wget -q localhost:81/passwd; do sleep 1; done'}
                - save_to_workspace: {contents: [{source_dir: ., paths: [passwd]}]}
            - name: second
              depends: [first]
              runtime: {containers: [{image: 'busybox:1'}]}
              steps:
                - restore_workspace: {dest_dir: got}
                - run: {name: use, command: 'stat -c %u got/passwd; printf open; exit 9'}
            """);

        Assert.True(run.Results[0].Status == Status.Success, run.ToString());
        Assert.Equal(["1234", "/work/here", Secret.Mask], run["who"].Output);
        Assert.Equal(["0", "open"], run["use"].Output);
        Assert.Equal(9, run["use"].State.ExitCode);
    }

    [ClusterFact]
    public async Task Secrets_AreNeverInThePod_AndOnlyAStepThatMayHasAToken()
    {
        _rig.Secrets["key"] = "plum-4471";
        _rig.Credentials = (_, _) => Task.FromResult<RegistryCredential?>(new("ada", new Secret("quince-9023")));
        _rig.Options = _rig.Options with { Allowed = StepPermissions.ServiceAccountName | StepPermissions.Secrets };
        _rig.Kubectl("create", "secret", "generic", "native", "--from-literal=word=fig");
        _rig.Next.WhenPrinted("plain", "waiting", () =>
        {
            var pod = _rig.Pod;
            Assert.DoesNotMatch("plum|quince|until", pod.ToJsonString());
            var secrets = JsonNode.Parse(_rig.Kubectl("get", "secrets", "-o", "json"))!["items"]!.AsArray();
            var owned = Assert.Single(secrets, secret => secret!["metadata"]!["ownerReferences"] is not null)!;
            Assert.Equal((string?)pod["spec"]!["imagePullSecrets"]![0]!["name"], (string?)owned["metadata"]!["name"]);
            _rig.Touch("keeper", "/mynah/go");
            return Task.CompletedTask;
        });

        var run = await _rig.RunAsync("""
            steps:
              - name: plain
                image: busybox:1
                environment: {KEY: {from_secret: key}}
                commands:
                  - echo $KEY $${#KEY}
                  - test ! -e /var/run/secrets
                  - echo waiting; until [ -e /mynah/go ]; do sleep 1; done
              - name: deploy
                image: busybox:1
                commands: [test -s /var/run/secrets/kubernetes.io/serviceaccount/token, 'echo $WORD $(cat /word)']
                backend_options:
                  kubernetes:
                    serviceAccountName: default
                    nodeSelector: {no: node}
                    secrets: [{name: native, key: word}, {name: native, key: word, target: {file: /word}}]
            """);

        run.AssertSucceeded();
        Assert.Equal($"{Secret.Mask} 9", run["plain"].Output[0]);
        Assert.Contains("nodeSelector is ignored", run["deploy"].Output[0]);
        Assert.Equal("fig fig", run["deploy"].Output[1]);
    }

    [ClusterFact]
    public async Task WithRootForbidden_OtherUsersShareFilesAndCaches()
    {
        _rig.Options = _rig.Options with { RunAsNonRoot = true };
        const string Config = """
            cache: [{key: deps, paths: [deps]}]
            steps:
              - name: user
                image: busybox:1
                commands: [id -u, mkdir -p deps, echo again >>deps/a, wc -l <deps/a]
                backend_options: {kubernetes: {securityContext: {runAsUser: 4321}}}
              - {name: root, image: 'busybox:1', failure: ignore, commands: [id]}
            """;

        await _rig.RunAsync(Config);
        var run = await _rig.RunAsync(Config);

        Assert.Equal(["4321", "2"], run["user"].Output);
        run["root"].AssertFailed(Fault.Step, "runAsNonRoot");
    }

    [ClusterFact]
    public async Task Claim_KeepsItsFilesForTheNextWorkflow()
    {
        _rig.Apply($$"""
            apiVersion: v1
            kind: PersistentVolume
            metadata: {name: {{_rig.Namespace}} }
            spec: {capacity: {storage: 1Mi}, accessModes: [ReadWriteOnce], hostPath: {path: /tmp/{{_rig.Namespace}} } }
            ---
            apiVersion: v1
            kind: PersistentVolumeClaim
            metadata: {name: kept}
            spec:
              {storageClassName: '', volumeName: {{_rig.Namespace}}, accessModes: [ReadWriteOnce],
               resources: {requests: {storage: 1Mi} } }
            """);
        try
        {
            await _rig.RunAsync("""
                services: [{name: idle, image: 'busybox:1', commands: [sleep 999]}]
                steps: [{image: 'busybox:1', volumes: ['kept:/out'], commands: [echo kept >/out/note]}]
                """);
            var run = await _rig.RunAsync("""
                steps:
                  - {name: read, image: 'busybox:1', volumes: ['kept:/in:ro'], commands: [cat /in/*, '! rm /in/*']}
                  - {name: tidy, image: 'busybox:1', volumes: ['kept:/in'], commands: [rm /in/note]}
                """);

            run.AssertSucceeded();
            Assert.Equal("kept", run["read"].Output[0]);
        }
        finally
        {
            _rig.Kubectl("delete", "persistentvolume", _rig.Namespace, "--wait=false");
        }
    }

    public void Dispose() => _rig.Dispose();
}
