using Mynah.Runner.Files;

namespace Mynah.Runner.Tests.Backends.Docker;

public sealed class ContainerFilesTests : IDisposable
{
    private readonly DockerRig _rig = DockerRig.Create();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task LinksThatLeaveTheCheckout_ArriveWithTheCloneTheCacheAndTheArtifacts()
    {
        _rig.MayAccessVolumesDirectly = false;
        _rig.Project.Write("src/z", "cloned\n");
        Tool.Run(_rig.Project.Path, "ln", "-s", "../../../../../../../../../etc/group", "src/a");
        var build = (".mynah/build.yaml", """
            cache: [{key: k, paths: [venv, ~/.tool]}]
            artifacts: [out]
            steps:
            - name: build
              image: mynah-test/shell
              commands:
              - head -qn1 src/a src/z venv/a venv/z ~/.tool/a ~/.tool/z 2>/dev/null || true
              - for folder in venv ~/.tool out; do
                  mkdir -p $folder; ln -sf ../../../../../../../../../etc/group $folder/a; echo kept >$folder/z;
                done
            """);
        var use = (".mynah/use.yaml", """
            depends_on: [build]
            steps: [{name: use, image: mynah-test/shell, commands: [head -qn1 out/a out/z]}]
            """);

        await _rig.RunAsync(build);
        var run = await _rig.RunAsync(build, use);

        run.AssertSucceeded();
        Assert.Equal(["root:x:0:", "cloned", "root:x:0:", "kept", "root:x:0:", "kept"], run["build"].Output);
        Assert.Equal(["root:x:0:", "kept"], run["use"].Output);
    }

    [Fact]
    public async Task ArchiveMeetsALinkOfAnEarlierOne_NothingIsWrittenThroughIt()
    {
        var run = await _rig.RunTasksAsync("""
            - name: test
              runtime: {containers: [{image: mynah-test/shell}]}
              steps:
              - run: mkdir -p /a /b/out; ln -s ../../../../../etc /a/out; touch /b/out/new
              - save_cache: {key: a, contents: [{source_dir: /a, paths: ['**']}]}
              - save_cache: {key: b, contents: [{source_dir: /b, paths: ['**']}]}
              - restore_cache: {keys: [a], dest_dir: .}
              - run: {name: look, command: readlink out}
              - restore_cache: {name: through, keys: [b], dest_dir: .}
            """);

        Assert.True(run["look"].Output is ["../../../../../etc"], run.ToString());
        run["through"].AssertFailed(Fault.Step, "is a file or a link, not a folder");
    }

    [Fact]
    public async Task ArtifactIsAFileWhereTheCheckoutHasALink_TheLinkIsReplacedAndNotFollowed()
    {
        _rig.Project.Write("target", "cloned\n");
        Tool.Run(_rig.Project.Path, "ln", "-s", "../app/target", "out");

        var run = await _rig.RunAsync(
            (".mynah/build.yaml", """
                skip_clone: true
                artifacts: [out]
                steps: [{name: build, image: mynah-test/shell, commands: [echo built >out]}]
                """),
            (".mynah/use.yaml", """
                depends_on: [build]
                steps: [{name: use, image: mynah-test/shell, commands: [cat out target]}]
                """));

        Assert.Equal(["built", "cloned"], run["use"].Output);
    }

    [Fact]
    public async Task ArtifactIsAFileWhereTheCheckoutHasAFolder_TheFolderIsNotReplaced()
    {
        _rig.Project.Write("out/code", "cloned\n");

        var run = await _rig.RunAsync(
            (".mynah/build.yaml", """
                skip_clone: true
                artifacts: [out]
                steps: [{name: build, image: mynah-test/shell, commands: [touch out]}]
                """),
            (".mynah/use.yaml", """
                depends_on: [build]
                steps: [{name: use, image: mynah-test/shell, commands: [cat out/code], when: {status: failure} }]
                """));

        Assert.Contains("out already exists, and is a folder", run.ToString(), StringComparison.Ordinal);
        Assert.Equal(["cloned"], run["use"].Output);
    }

    [Fact]
    public async Task FileIsWrittenOverAFolder_TheEngineRefuses()
    {
        var cancel = TestContext.Current.CancellationToken;
        var plan = _rig.Plan((".mynah.yaml", "steps: [{name: s, image: mynah-test/shell, commands: [ls]}]"));
        await using var backend = await _rig.ConnectAsync();
        await using var sandbox = await backend.OpenAsync(plan.Workflows[0], _rig.Credentials, cancel);
        var (files, file) = (sandbox.Files, AsyncEnumerable.Repeat(FileEntry.Of("out", [], Modes.OpenFile), 1));
        await files.WriteAsync(files.Locate("out"), file, cancel);

        await Assert.ThrowsAsync<StepException>(() => files.WriteAsync(files.Locate("."), file, cancel));

        Assert.Equal(FileKind.File, await files.KindAsync(files.Locate("out/out"), cancel));
    }

    [Fact]
    public async Task ImageHasALinkAboveACachedFolder_TheLinkStays()
    {
        var image = _rig.Build("mkdir -m 777 /var; ln -s ../../var /home/app/.cache", "USER app");

        var run = await _rig.RunAsync($$"""
            skip_clone: true
            cache: [{key: k, paths: [~/.cache/tool]}]
            steps: [{name: s, image: {{image}}, commands: [touch ~/.cache/tool/n, readlink ~/.cache]}]
            """);

        run.AssertSucceeded();
        Assert.Equal(["../../var"], run["s"].Output);
    }
}
