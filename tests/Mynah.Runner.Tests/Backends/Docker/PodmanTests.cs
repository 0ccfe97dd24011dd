namespace Mynah.Runner.Tests.Backends.Docker;

public sealed class PodmanTests
{
    [Fact]
    [Trait("Needs", "root")]
    [Trait("Needs", "docker")]
    public async Task BothKindsOfWorkflow_RunAsOnDocker()
    {
        using var podman = await PrivatePodman.StartAsync();
        using var rig = DockerRig.On(podman.Host);
        rig.Project.Write("src/code", "cloned\n");
        using var builder = DockerRig.Create();
        var plugin = builder.Build("true", """CMD ["env"]""");
        podman.Load(plugin);
        var workflow = $$$"""
            cache: [{key: 'k-{{ checksum "src/*" }}', paths: [vendor, ~/.cache/tool]}]
            services:
            - {name: web, image: mynah-test/shell, commands: [httpd -f -p 80 -h src], ready: {port: 80}}
            steps:
            - name: work
              image: mynah-test/shell
              backend_options: {docker: {user: app}}
              commands:
              - wget -qO- http://web/code
              - mkdir -p vendor; echo x | tee -a vendor/n ~/.cache/tool/n >/dev/null
              - echo SEEN=$(cat vendor/n ~/.cache/tool/n) >>"$CI_OUTPUT"
            - {name: plugin, image: {{{plugin}}}, settings: {seen: {from_output: SEEN} } }
            """;

        (await rig.RunAsync(workflow)).AssertSucceeded();
        var again = await rig.RunAsync(workflow);
        var pod = await rig.RunTasksAsync("""
            - name: test
              user: app
              runtime:
                containers:
                - {image: mynah-test/shell, volumes: [{path: /fast, tmpfs: {size: 1Mi}}]}
                - {image: mynah-test/shell, entrypoint: httpd -f -p 8080 -h /etc}
              steps:
              - clone:
              - run: until wget -q http://127.0.0.1:8080/group; do sleep 0.05; done
              - save_cache: {key: pod, contents: [{source_dir: ., paths: [group, 'src/**']}]}
              - restore_cache: {keys: [pod], dest_dir: /fast}
              - run: {name: look, command: 'cat /fast/src/code; stat -c %U src/code /fast/group'}
              - run: {name: memory, command: 'stat -fc %T /fast; head -c 2000000 /dev/zero >/fast/big || exit 3'}
            """);

        again.AssertSucceeded();
        Assert.Equal(["cloned"], again["work"].Output);
        Assert.Contains("PLUGIN_SEEN=x x x x", again["plugin"].Output);
        Assert.True(pod["memory"] is { State.ExitCode: 3, Output: ["tmpfs", ..] }, pod.ToString());
        Assert.Equal(["cloned", "app", "app"], pod["look"].Output);
    }

    /// <summary>Podman from version 4.7 waits for that time in each removal, and Debian's is older.</summary>
    [Fact]
    public async Task Containers_GetNoTimeToStop()
    {
        using var rig = DockerRig.Create();
        var timeout = "";
        rig.Next.WhenPrinted("s", "running", () =>
            Task.FromResult(timeout = rig.Docker("inspect", "--format={{.Config.StopTimeout}}", rig.Running()[0])));

        await rig.RunAsync("{skip_clone: true, steps: [{name: s, image: mynah-test/shell, commands: [echo running]}]}");

        Assert.Equal("0", timeout);
    }
}
