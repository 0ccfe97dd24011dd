namespace Mynah.Runner.Tests.Backends.Docker;

public sealed class MainContainerTests : IDisposable
{
    private readonly DockerRig _rig = DockerRig.Create();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task Pod_SharesItsNetworkAndKeepsFilesFromStepToStep()
    {
        _rig.Project.Write("src/code", "one");

        var run = await _rig.RunTasksAsync("""
            - name: test
              user: app
              runtime:
                containers:
                - {image: mynah-test/shell, environment: {WHERE: main}}
                - {image: mynah-test/shell, entrypoint: httpd -f -p 8080 -h /etc}
              steps:
              - clone:
              - run: {name: files, command: 'pwd; stat -c "%U %a" . src/code; echo $WHERE >kept; test -t 1'}
              - run: {name: kill, tty: false, command: 'test ! -t 1; cat; cat kept; kill -9 -1 || true'}
              - run:
                  name: web
                  working_dir: /tmp
                  command: pwd; until wget -qO- http://127.0.0.1:8080/group 2>/dev/null; do sleep 0.05; done
            """);

        run.AssertSucceeded();
        Assert.Equal(["/home/app/project", "app 755", "app 644"], run["files"].Output);
        Assert.Equal(["main"], run["kill"].Output);
        Assert.Equal(["/tmp", "root:x:0:", "app:x:1000:"], run["web"].Output);
    }

    [Fact]
    public async Task Restore_MergesFoldersForTheTasksUserAndNeverOverwrites()
    {
        var run = await _rig.RunTasksAsync("""
            - name: save
              runtime: {containers: [{image: mynah-test/shell}]}
              steps:
              - run: mkdir -p out/deep; echo saved >out/deep/file
              - save_to_workspace: {contents: [{source_dir: ., paths: ['**']}]}
              - save_cache: {key: k-1, contents: [{source_dir: out}]}
            - name: restore
              depends: [save]
              user: app
              runtime: {containers: [{image: mynah-test/shell, volumes: [{path: /fast, tmpfs: {size: 1Mi}}]}]}
              steps:
              - run: mkdir -m 700 out; touch out/mine
              - restore_workspace:
              - restore_cache: {keys: [other, k-], dest_dir: /fast/new}
              - run: {name: look, command: 'stat -c "%n %U %a" out out/* /fast/new/deep/file; stat -fc %T /fast'}
              - restore_workspace: {name: again}
            """);

        Assert.Equal(
            ["out app 700", "out/deep app 755", "out/mine app 644", "/fast/new/deep/file app 644", "tmpfs"],
            run["look"].Output);
        run["again"].AssertFailed(Fault.Step, "/home/app/project/out/deep/file already exists");
    }

    [Fact]
    public async Task ImageHasNoShell_StepsRunInTheirOwnInterpreter()
    {
        var image = _rig.Build("rm /bin/sh");

        var run = await _rig.RunTasksAsync($$$"""
            - name: test
              shell: ash -e
              runtime: {containers: [{image: {{{image}}}}]}
              steps:
              - run: {name: one, command: echo one}
              - run: {name: two, command: echo two, working_dir: /missing}
            """);

        Assert.Equal(["one"], run["one"].Output);
        run["two"].AssertFailed(Fault.Step, "there is no folder /missing");
    }
}
