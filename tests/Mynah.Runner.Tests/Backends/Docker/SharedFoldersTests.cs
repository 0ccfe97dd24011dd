namespace Mynah.Runner.Tests.Backends.Docker;

public sealed class SharedFoldersTests : IDisposable
{
    private readonly DockerRig _rig = DockerRig.Create();

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Checkout_IsTheSameWhetherMovedInOrCopied(bool mayReachVolumes)
    {
        _rig.MayAccessVolumesDirectly = mayReachVolumes;
        _rig.Project.Write("src/code", "one\n");
        Tool.Run(_rig.Project.Path, "sh", "-ec", "echo >tool; chmod 700 tool; ln -s src/code link");

        var run = await _rig.RunAsync("""
            steps:
            - name: look
              image: mynah-test/shell
              commands: ["stat -c '%a %u %n' .. . .git/shallow src src/code tool", cat link]
            """);

        Assert.Equal(
            ["777 0 ..", "777 0 .", "666 0 .git/shallow", "777 0 src", "666 0 src/code", "777 0 tool", "one"],
            run["look"].Output);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task NamesAreNotUtf8_ReachTheStepWhetherMovedInOrCopied(bool mayReachVolumes)
    {
        _rig.MayAccessVolumesDirectly = mayReachVolumes;
        Tool.Run(_rig.Project.Path, "sh", "-ec", Git.Repository.MakeRawNames);
        try
        {
            var run = await _rig.RunAsync("""
                steps:
                - name: look
                  image: mynah-test/shell
                  commands: ['cat "$(printf "caf\351")" link *.link caf*.d/*']
                """);

            Assert.Equal(["one", "one", "two", "two"], run["look"].Output);
        }
        finally
        {
            Tool.Run(_rig.Project.Path, "sh", "-ec", "rm -r caf*");
        }
    }

    [Fact]
    public async Task ImageIsNotRoot_WritesEverywhereItShouldAndGetsItsCacheBack()
    {
        _rig.Project.Write("src/code", "one\n");
        var image = _rig.Build("true", "USER app");
        var workflow = $$$"""
            cache:
            - key: k-{{ checksum "src/*" }}
              paths: [vendor, ~/.cache/tool, /opt/tool]
            steps:
            - name: write
              image: {{{image}}}
              temp_volumes: ['scratch:/scratch']
              tmpfs: ['/fast:size=1m']
              commands:
              - mkdir -p vendor ~/.cache/beside
              - echo x | tee -a vendor/n ~/.cache/tool/n /opt/tool/n /scratch/n /fast/n >/dev/null
              - touch src/code src/../new; echo WHO=$(id -un) >>"$CI_OUTPUT"
              - echo $(cat vendor/n ~/.cache/tool/n /opt/tool/n)
              - stat -fc %T /fast
            - name: read
              image: mynah-test/shell
              temp_volumes: ['scratch:/elsewhere']
              environment:
                WHO: {from_output: WHO}
              commands: [echo $WHO $(cat /elsewhere/n /root/.cache/tool/n)]
            """;

        var first = await _rig.RunAsync(workflow);
        var second = await _rig.RunAsync(workflow);

        first.AssertSucceeded();
        Assert.Equal(["x x x", "tmpfs"], first["write"].Output);
        Assert.Equal(["app x x"], first["read"].Output);
        second.AssertSucceeded();
        Assert.Equal(["x x x x x x", "tmpfs"], second["write"].Output);
    }

    [Fact]
    public async Task PluginIsTrustedForItsImage_DoesNotSeeCachedFolders()
    {
        var image = _rig.Build("mkdir -p /opt/tool; touch /opt/tool/own", """CMD ["ls", "/opt/tool"]""");
        _rig.Secrets["token"] = "hunter22";
        _rig.SecretRules = [new("token") { Images = [image] }];

        var run = await _rig.RunAsync($$"""
            skip_clone: true
            cache: [{key: k, paths: [/opt/tool], save: never}]
            steps:
            - {name: plant, image: mynah-test/shell, commands: [touch /opt/tool/planted]}
            - {name: plugin, settings: {token: {from_secret: token} }, image: {{image}}}
            """);

        Assert.Equal(["own"], run["plugin"].Output);
    }

    [Fact]
    public async Task ArtifactsAndOutputs_ReachDependentWorkflowsWithModesAndLinks()
    {
        _rig.Secrets["token"] = "hunter22";
        _rig.Project.Write("on-the-host", "");
        var build = $$"""
            skip_clone: true
            artifacts: [dist, 'host/*', 'pipe*']
            steps:
            - name: build
              image: mynah-test/shell
              environment:
                TOKEN: {from_secret: token}
              commands:
              - mkdir dist; echo data >dist/a; chmod 4750 dist/a; ln dist/a dist/b; ln -s a dist/c; ln dist/c dist/d
              - echo unselected >a-first; ln a-first dist/e; mkfifo pipe; ln pipe pipe2
              - ln -s {{_rig.Project.Path}} host
              - echo "URL=x:$TOKEN" >>"$CI_OUTPUT"
            """;
        const string Deploy = """
            skip_clone: true
            depends_on: [build]
            steps:
            - name: deploy
              image: mynah-test/shell
              environment:
                URL: {from_output: URL}
              commands: [echo $URL *, stat -c '%a %h' dist/b, readlink dist/d, cat dist/c dist/e]
            """;

        var run = await _rig.RunAsync((".mynah/build.yaml", build), (".mynah/deploy.yaml", Deploy));

        run.AssertSucceeded();
        Assert.Equal(["x:******** dist", "750 2", "a", "data", "unselected"], run["deploy"].Output);
    }

    [Fact]
    public async Task NameIsNotUtf8_TheSaveSaysSo()
    {
        var run = await _rig.RunAsync("""
            skip_clone: true
            cache: [{key: k, paths: [dist]}]
            steps:
            - name: build
              image: mynah-test/shell
              commands:
              - mkdir dist; touch dist/caf$(printf '\351')
            """);

        run["save-cache"].AssertFailed(Fault.Step, "is not UTF-8");
    }
}
