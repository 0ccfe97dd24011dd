using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using static Mynah.Pipelines.Tests.Woodpecker.Project;

namespace Mynah.Pipelines.Tests.Woodpecker.Steps;

public sealed class StepReaderTests
{
    [Theory]
    [InlineData("[{image: x}, {name: 1.10, image: x}, {image: x}]", "step-0 1.10 step-2")]
    [InlineData("{z: {image: x}, a: {name: b, image: x}}", "z b")]
    public void ListOrMap_NamedAndInWrittenOrder(string steps, string names) => Assert.Equal(
        names.Split(' '),
        WoodpeckerFile($"steps: {steps}").Workflow().Steps.Skip(1).Select(step => step.Name));

    [Fact]
    public void EveryContainerKey_ReachesThePlan()
    {
        var step = StepWith("""
            pull: yes, entrypoint: sh -c, directory: web, privileged: true, ports: [80, 53/UDP], failure: cancel,
              volumes: ['/a:/b:ro', 'named:/c', /d], temp_volumes: ['t:/t'], tmpfs: ['/m:size=1.5Ki,mode=1777'],
              devices: [/dev/kvm], dns: 1.1.1.1, dns_search: [lan], extra_hosts: ['h:::1'], network_mode: host,
              backend_options: {docker: {user: 1000}, other: {b: 1, a: [x]}}, timeout: 1m30s, retries: 2
            """).Trusted().Step();
        var container = step.Run().Container;

        Assert.Equal((FailurePolicy.Cancel, TimeSpan.FromSeconds(90), 2), (step.OnFailure, step.Timeout, step.Retries));
        Assert.Equal((PullPolicy.Always, "web", true), (container.Pull, container.Directory, container.Privileged));
        Assert.Equal(("s", "1000", "host"), (container.Hostname, container.User, container.NetworkMode));
        Assert.Equal(["sh -c"], container.Entrypoint);
        Assert.Equal([new Port(80), new Port(53, "udp")], container.Ports);
        Assert.Equal(
            [
                new HostMount("/a", "/b", "ro"), new HostMount("named", "/c"),
                new TemporaryMount("unnamed-2-0-2", "/d"), new TemporaryMount("t", "/t"),
                new MemoryMount("/m", "size=1536,mode=1777"),
            ],
            container.Mounts);
        Assert.Equal(
            ["/dev/kvm", "1.1.1.1", "lan", "h:::1"],
            [.. container.Devices, .. container.Dns, .. container.DnsSearch, .. container.ExtraHosts]);
        Assert.Equal("""{"a":["x"],"b":1}""", container.BackendOptions["other"]);
    }

    [Theory]
    [InlineData("privileged: true", Trust.Security)]
    [InlineData("volumes: ['/a:/b']", Trust.Volumes)]
    [InlineData("devices: [/dev/kvm]", Trust.Volumes)]
    [InlineData("tmpfs: [/tmp]", Trust.Volumes)]
    [InlineData("dns: 1.1.1.1", Trust.Network)]
    [InlineData("dns_search: lan", Trust.Network)]
    [InlineData("extra_hosts: ['a:1.1.1.1']", Trust.Network)]
    [InlineData("network_mode: host", Trust.Network)]
    public void GatedKey_NeedsItsOwnTrustEvenIfFilteredOut(string key, Trust needed)
    {
        var request = StepWith($"when: {{event: tag}}, {key}");

        Assert.Contains(key.Split(':')[0], request.Trusted(Trust.All & ~needed).Error().Message);
        Assert.Empty(request.Trusted(needed).Warnings());
    }

    [Fact]
    public void HarmlessForms_NeedNoTrust() => Assert.Empty(
        CrowFile("steps: [{image: x, tmpfs: [/tmp], network_mode: none, privileged: false, volumes: []}]").Warnings());

    [Theory]
    [InlineData("commands: [true]", "not a boolean")]
    [InlineData("commands: [{echo a: b}]", "not a map")]
    [InlineData("commands: a, settings: {b: c}", "\"commands\" and \"settings\"")]
    [InlineData("entrypoint: a, settings: {b: c}", "\"entrypoint\" and \"settings\"")]
    [InlineData("ports: ['80:80']", "not a port")]
    [InlineData("volumes: ['./a:/b']", "not a volume")]
    [InlineData("temp_volumes: ['/etc:/b']", "not a temporary volume")]
    [InlineData("extra_hosts: [a]", "address")]
    [InlineData("timeout: 30", "length of time")]
    [InlineData("retries: -1", "from 0 to 100")]
    [InlineData("ready: {port: 80}", "detached")]
    [InlineData("detach: true, ready: {port: 80, command: x}", "not both")]
    [InlineData("environment: {'A=B': c}", "name of a variable")]
    [InlineData("environment: ['=c']", "name of a variable")]
    [InlineData("settings: {a: {from_secret: {integration: vault, key: k}}}", "no \"path\"")]
    public void BadStep_Refused(string keys, string words) =>
        Assert.Contains(words, MynahStepWith(keys).Trusted().Error().Message);

    [Fact]
    public void MisspeltImage_OneErrorThatShowsTheKey()
    {
        var result = Planner.Plan(Of((".woodpecker/build.yaml", "steps:\n  - name: test\n    imgae: golang:1.24\n")));

        Assert.Equal(
            """
            .woodpecker/build.yaml:3:5: error: step "test" has no image
              3 |     imgae: golang:1.24
                |     ^^^^^ unknown key; did you mean "image"?
            """,
            DiagnosticText.Format(Assert.Single(result.Diagnostics)));
    }

    [Fact]
    public void ValuesThatOnlyARealTriggerHas_NotRefusedByLint()
    {
        var request = WoodpeckerFile(
            "steps:\n- image: ${IMAGE}\n  ports: ['${PORT}/udp']\n- image: x:${CI_COMMIT_TAG}");

        Assert.Contains("IMAGE", request.Linted().Warning().Hint);
        Assert.Null(Planner.Plan(request).Plan);
    }

    [Fact]
    public void SettingsWithEnvironment_WarnsInWoodpeckerAndIsRefusedInCrow()
    {
        var text = "steps: [{name: s, image: x, settings: {a: b}, environment: {C: d}}]";

        Assert.Equal(CrowFile(text).Error().Message, WoodpeckerFile(text).Warning().Message);
        Assert.Equal("commands", WoodpeckerFile(text).Variable("CI_STEP_TYPE"));
    }

    [Theory]
    [InlineData("{port: 5432}", 5432, null, 60)]
    [InlineData("{command: pg_isready, timeout: 2s}", null, "pg_isready", 2)]
    [InlineData("true", null, null, 60)]
    [InlineData("{}", null, null, 60)]
    [InlineData("healthcheck", null, null, 60)]
    public void Ready_SaysWhatToWaitFor(string ready, int? port, string? command, int seconds)
    {
        var service = WoodpeckerFile($"services: {{db: {{image: x, ready: {ready}}}}}\n{OneStep}").Step("db");

        Assert.Equal((StepRole.Service, true), (service.Role, service.Run().Detach));
        Assert.Equal(new Readiness(port, command, TimeSpan.FromSeconds(seconds)), service.Run().Ready);
    }

    [Theory]
    [InlineData("group: a")]
    [InlineData("secrets: [a]")]
    [InlineData("environment: [A=b]")]
    [InlineData("mem_limit: 1g")]
    [InlineData("when: {environment: a}")]
    [InlineData("when: {event: {exclude: tag}}")]
    public void Woodpecker2Form_Deprecated(string keys) =>
        Assert.Contains("deprecated", StepWith(keys).Warning().Message);
}
