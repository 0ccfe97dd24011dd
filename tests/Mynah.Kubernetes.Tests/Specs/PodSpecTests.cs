using k8s;
using Mynah.Kubernetes.Specs;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Backends;
using static Mynah.Kubernetes.Tests.Rigs.TestPods;

namespace Mynah.Kubernetes.Tests.Specs;

public sealed class PodSpecTests
{
    private const string Demanding = """
        steps:
          - {name: plain, image: alpine, commands: [id]}
          - name: deploy
            image: alpine
            commands: [id]
            backend_options:
              kubernetes:
                serviceAccountName: deployer
                runtimeClassName: kata
                nodeSelector: {disk: ssd, kubernetes.io/arch: amd64}
                labels: {team: step, app.kubernetes.io/managed-by: me, tier: 1}
                annotations: {note: step}
                tolerations: [{key: gpu, operator: Exists, effect: NoExecute, tolerationSeconds: 30}]
                affinity: {podAffinity: {requiredDuringSchedulingIgnoredDuringExecution: [{topologyKey: zone}]}}
                secrets:
                  - {name: all}
                  - {name: one, key: token}
                  - {name: one, key: cert, target: {file: /etc/cert}}
                securityContext:
                  {privileged: true, runAsUser: 0, fsGroup: 0, runAsGroup: 7, seccompProfile: {type: Unconfined}}
        """;

    [Fact]
    public void Workflow_IsOnePodOfHeldContainers_WithNoValueNoTokenAndNoStorageClass()
    {
        var pod = PodOf("""
            workspace: {base: /go, path: app}
            services: [{name: My_DB, image: 'postgres:17', backend_options: {kubernetes: {workspaceVolume: false}}}]
            steps:
              - {name: Build it!, image: golang, retries: 1, commands: [echo plum], environment: {A: {from_secret: k}}}
              - {name: publish, image: plugins/s3, pull: true, directory: out, settings: {bucket: quince}}
              - {name: own, image: alpine, entrypoint: [sh, -c, 'echo $(HOME)']}
              - {name: never, image: alpine, commands: [id], when: {branch: other}}
            """);

        Assert.Equal(
            [
                "keeper busybox:1 IfNotPresent",
                "s1-my-db postgres:17@waiting IfNotPresent",
                "s2-build-it golang@waiting IfNotPresent",
                "s2-build-it-2 golang@waiting IfNotPresent",
                "s3-publish plugins/s3@waiting Always",
                "s4-own alpine@waiting IfNotPresent",
            ],
            pod.Spec.Containers.Select(one => $"{one.Name} {one.Image} {one.ImagePullPolicy}"));
        Assert.DoesNotMatch("plum|quince|\"value\"", KubernetesJson.Serialize(pod));
        Assert.Equal("pod-s3-publish", Assert.Single(pod.Of("publish").EnvFrom).SecretRef.Name);
        Assert.Equal("pod-pull", Assert.Single(pod.Spec.ImagePullSecrets).Name);
        Assert.Equal((false, "Never"), (pod.Spec.AutomountServiceAccountToken, pod.Spec.RestartPolicy));
        Assert.All(pod.Spec.Volumes, volume => Assert.NotNull(volume.EmptyDir));
        Assert.Equal("arm64", pod.Spec.NodeSelector["kubernetes.io/arch"]);

        Assert.Null(pod.Of("publish").Command);
        Assert.Equal("/mynah/app/out", pod.Of("publish").WorkingDir);
        Assert.Same(pod.VolumeAt("build-it", "/go"), pod.VolumeAt("publish", "/mynah"));
        Assert.Equal([PodLayout.OwnFolder], pod.Of("my-db").VolumeMounts.Select(mount => mount.MountPath));
        Assert.Equal(["sh", "-c", "echo $$(HOME)"], pod.Of("own").Command);
        Assert.Equal(["my-db"], pod.Spec.HostAliases.Single(alias => alias.Ip == "127.0.0.1").Hostnames);
    }

    [Fact]
    public void OptionsThatGrantPower_AreLeftOutWithAWarning()
    {
        var pod = PodOf(Demanding);

        Assert.DoesNotMatch(
            "deployer|kata|ssd|amd64|team|note|gpu|zone|\"all\"|\"one\"|token\"|privileged|Unconfined|fsGroup",
            KubernetesJson.Serialize(pod));
        Assert.Equal("""{"runAsGroup":7}""", KubernetesJson.Serialize(pod.Of("deploy").SecurityContext));
        var warnings = Slot.For(WorkflowOf(Demanding), StepPermissions.None)[1].AllowedOptions.Warnings;
        Assert.Equal(12, warnings.Count);
        Assert.Contains(
            "warning: backend_options.kubernetes.serviceAccountName is ignored; "
            + "--backend-k8s-service-account-name-allow-from-step allows it",
            warnings);
    }

    [Fact]
    public void OptionsThatAreAllowed_ReachThePod_AndTheTokenOnlyItsStep()
    {
        var everyPod = new KubernetesOptions
        {
            Labels = new Dictionary<string, string> { ["team"] = "admin" },
            NodeSelector = new Dictionary<string, string> { ["pool"] = "ci" },
            Tolerations = [new("ci", null, "yes", null, null)],
        };
        var pod = PodOf(Demanding, Generous with { Pod = everyPod, PriorityClass = "low", PullSecrets = ["hub"] });
        var (spec, deploy) = (pod.Spec, pod.Of("deploy"));

        Assert.Equal(("deployer", "kata"), (spec.ServiceAccountName, spec.RuntimeClassName));
        Assert.Equal("low", spec.PriorityClassName);
        Assert.Equal(
            ["app.kubernetes.io/managed-by=mynah", "team=admin", "tier=1"],
            pod.Metadata.Labels.Select(label => $"{label.Key}={label.Value}").Order());
        Assert.Equal(["amd64", "ci", "linux", "ssd"], spec.NodeSelector.Values.Order());
        Assert.Equal([("ci", null), ("gpu", 30)], spec.Tolerations.Select(one => (one.Key, one.TolerationSeconds)));
        Assert.Equal("zone", spec.Affinity.PodAffinity.RequiredDuringSchedulingIgnoredDuringExecution[0].TopologyKey);
        Assert.Equal(["pod-pull", "hub"], spec.ImagePullSecrets.Select(secret => secret.Name));
        Assert.Equal(["all", "pod-s2-deploy"], deploy.EnvFrom.Select(source => source.SecretRef.Name));
        Assert.Equal(("TOKEN", "token"), (deploy.Env.Single().Name, deploy.Env[0].ValueFrom.SecretKeyRef.Key));
        Assert.Equal("one", pod.VolumeAt("deploy", "/etc/cert").Secret.SecretName);
        Assert.False(spec.AutomountServiceAccountToken);
        Assert.Equal([deploy], spec.Containers.Where(one => one.VolumeMounts.Any(mount => mount.Name == "token")));
        Assert.Null(deploy.SecurityContext.Privileged);
    }

    [Fact]
    public void SecurityContext_IsEachStepsOwn_UnlessRootIsForbidden()
    {
        const string Config = """
            steps:
              - {name: root, image: a, privileged: true,
                 backend_options: {kubernetes: {securityContext: {runAsUser: 0}}}}
              - {name: tame, image: a, privileged: true,
                 backend_options: {kubernetes: {securityContext: {privileged: no}}}}
              - name: tight
                image: a
                backend_options:
                  docker: {user: app}
                  kubernetes:
                    securityContext:
                      {runAsNonRoot: false, allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}, fsGroup: 5}
            """;
        var (pod, strict) = (PodOf(Config), PodOf(Config, Plain with { RunAsNonRoot = true }));

        Assert.Equal("""{"privileged":true,"runAsUser":0}""", KubernetesJson.Serialize(pod.Of("root").SecurityContext));
        Assert.Equal("{}", KubernetesJson.Serialize(pod.Of("tame").SecurityContext));
        Assert.Equal(
            """{"allowPrivilegeEscalation":false,"capabilities":{"drop":["ALL"]},"runAsNonRoot":false}""",
            KubernetesJson.Serialize(pod.Of("tight").SecurityContext));
        Assert.Equal(5, pod.Spec.SecurityContext.FsGroup);
        Assert.True(strict.Of("tight").SecurityContext.RunAsNonRoot);
        Assert.Equal(1000, strict.Spec.Containers[0].SecurityContext.RunAsUser);
    }

    [Fact]
    public void Requests_AddUpOnlyForStepsThatMayRunTogether()
    {
        static string Step(string name, string resources, string after) =>
            $"{{name: {name}, image: a, depends_on: [{after}], "
            + $"backend_options: {{kubernetes: {{resources: {{{resources}}}}}}}}}";

        var pod = PodOf($$"""
            services: [{name: db, image: a, backend_options: {kubernetes: {resources: {requests: {memory: 1Mi} } } } }]
            steps:
              - {{Step("first", "requests: {cpu: 500m, memory: 1Gi}", "")}}
              - {{Step("left", "limits: {cpu: 2, memory: 900M, example.com/gpu: 1}", "first")}}
              - {{Step("right", "requests: {cpu: 0.25}, limits: {cpu: 4}", "first")}}
            """);
        string Requests(string step) =>
            string.Join(' ', pod.Of(step).Resources.Requests.Select(amount => $"{amount.Key}={amount.Value}"));

        Assert.Equal(
            ["memory=1Mi", "cpu=0 memory=1Gi", "cpu=2 memory=0 example.com/gpu=1", "cpu=250m"],
            ((string[])["db", "first", "left", "right"]).Select(Requests));
        Assert.Equal("900M", pod.Of("left").Resources.Limits["memory"].ToString());
    }

    [Fact]
    public void Volumes_NameClaims_AndTheRestAreEmptyDirs()
    {
        var pod = PodOf("""
            cache: [{key: k, paths: [~/.npm]}]
            steps:
              - {name: a, image: a, commands: [id], volumes: ['go_cache:/c'], temp_volumes: ['t:/t']}
              - {name: b, image: a, volumes: ['go_cache:/d:ro'], temp_volumes: ['t:/u'], tmpfs: ['/m:size=2m']}
              - {name: c, image: a, environment: {HOME: /home/me}, dns: 10.0.0.2, extra_hosts: ['git:10.0.0.9']}
            """);

        Assert.Equal("go-cache", pod.VolumeAt("a", "/c").PersistentVolumeClaim.ClaimName);
        Assert.Same(pod.VolumeAt("a", "/c"), pod.VolumeAt("b", "/d"));
        Assert.Equal("/d", pod.Of("b").VolumeMounts.Single(mount => mount.ReadOnlyProperty == true).MountPath);
        Assert.Same(pod.VolumeAt("a", "/t"), pod.VolumeAt("b", "/u"));
        Assert.Same(pod.VolumeAt("a", "/root/.npm"), pod.VolumeAt("c", "/home/me/.npm"));
        var memory = pod.VolumeAt("b", "/m").EmptyDir;
        Assert.Equal(("Memory", 2 << 20), (memory.Medium, memory.SizeLimit.ToInt32()));
        Assert.Equal(("None", "10.0.0.2"), (pod.Spec.DnsPolicy, pod.Spec.DnsConfig.Nameservers.Single()));
        Assert.Equal(["git"], pod.Spec.HostAliases.Single(alias => alias.Ip == "10.0.0.9").Hostnames);
    }

    [Fact]
    public void AgolaTask_HasAMainContainerWithATerminalAndTools_AndServicesOfTheirOwnUsers()
    {
        const string Config = """
            runs:
            - name: ci
              tasks:
              - name: t
                runtime: {containers: [{image: a, user: app}, {image: b, user: '70:71', working_dir: /srv}]}
                steps: [{run: id}]
            """;
        var pod = PodOf(WorkflowOf(Config, ".agola/config.yml"));
        var (main, service) = (pod.Of("setup"), pod.Of("service-b"));

        Assert.Equal((true, 0), (main.Tty, main.SecurityContext.RunAsUser));
        Assert.True(main.VolumeMounts.Single(mount => mount.MountPath == PodLayout.ToolsFolder).ReadOnlyProperty);
        Assert.Equal((70, 71), (service.SecurityContext.RunAsUser, service.SecurityContext.RunAsGroup));
        Assert.Equal("/srv", service.WorkingDir);
        var named = WorkflowOf(Config.Replace("70:71", "postgres"), ".agola/config.yml");
        Assert.Contains("only as a number", UnsupportedOptions.Of(named.Steps[1]));
    }

    [Theory]
    [InlineData("volumes: ['/var/run/docker.sock:/s']", "names a PersistentVolumeClaim")]
    [InlineData("devices: [/dev/kvm]", "\"devices\" has no meaning")]
    [InlineData("network_mode: none", "\"network_mode\" has no meaning")]
    [InlineData("detach: true, ready: healthcheck", "health check")]
    [InlineData("retries: 100, privileged: true", "need 303 containers, and the limit on Kubernetes is 256")]
    [InlineData("backend_options: {kubernetes: {resources: {limits: {cpu: lots}}}}", "main.yaml:3:")]
    [InlineData("backend_options: {kubernetes: {nodeSelector: {disk: hdd}}}", "\"a\" and \"b\" differ in")]
    [InlineData("backend_options: {kubernetes: {affinity: {nodeAffinity: 3}}}", "wrong kind at $.nodeAffinity")]
    public void WhatAPodCannotGive_IsRefusedWithTheReason(string keys, string reason)
    {
        var config = $$"""
            steps:
              - {name: a, image: a, retries: 100, backend_options: {kubernetes: {nodeSelector: {disk: ssd} } } }
              - {name: b, image: a, {{keys}} }
            """;

        var error = Assert.Throws<StepException>(() => PodOf(config, Generous));

        Assert.Equal(Fault.Step, error.Fault);
        Assert.Contains(reason, error.Message);
    }
}
