namespace Mynah.Cli.Tests.Scenarios;

/// <summary>The script ./mynah, in a checkout of one file, with a stand-in for dotnet that counts its builds.</summary>
public sealed class LauncherTests : Scenario
{
    private const string DotNet = """
        #!/bin/sh
        [ "$1" = build ] || { shift; echo "ran in $(basename "$PWD") with $#: $*"; exit 7; }
        echo build >> ../builds
        echo "compiler output"
        while [ -e ../hold ]; do sleep 0.05; done
        [ ! -e src/broken ] || exit 1
        mkdir -p artifacts/bin/Mynah.Cli/release
        touch artifacts/bin/Mynah.Cli/release/mynah.dll
        """;

    public LauncherTests()
    {
        App.Write("mynah", File.ReadAllText(SourceTree.PathOf("mynah")));
        Array.ForEach(["src/Part/A.cs", "Directory.Build.props", "global.json"], name => App.Write(name, ""));
        File.WriteAllText(App.Beside("bin/dotnet"), DotNet);
        Tool.Run(App.Root, "chmod", "+x", "mynah", "../bin/dotnet");
    }

    private int Builds => File.Exists(App.Beside("builds")) ? File.ReadAllLines(App.Beside("builds")).Length : 0;

    [Fact]
    public async Task ThroughALink_BuildsOnceAndRunsInTheCallersFolder()
    {
        App.Current = Directory.CreateDirectory(App.Beside("elsewhere")).FullName;
        File.CreateSymbolicLink(App.Beside("elsewhere/link"), "../app/mynah");

        var first = await App.ShellAsync("./link 'a b' ''");
        var second = await App.ShellAsync("./link");

        Assert.Equal(new Outcome(7, "ran in elsewhere with 2: a b \n", "mynah: building...\n"), first);
        Assert.Empty(second.Errors);
        Assert.Equal(1, Builds);
    }

    [Theory]
    [InlineData("echo x > src/Part/A.cs")]
    [InlineData("rm src/Part/A.cs")]
    [InlineData("echo x > Directory.Build.props")]
    [InlineData("rm -r artifacts/bin")]
    public async Task AfterAChange_BuildsAgain(string change)
    {
        // Everything is dated back, since a change within one tick of the clock would not be newer.
        await App.ShellAsync($"./mynah; find . -exec touch -t 202001010000 {{}} +; ./mynah; {change}; ./mynah");

        Assert.Equal(2, Builds);
    }

    [Fact]
    public async Task TwoCallersAtOnce_OneBuild()
    {
        Tool.Require("flock");
        File.WriteAllText(App.Beside("hold"), "");
        var first = App.ShellAsync("./mynah");
        await Eventually.TrueAsync(() => Builds == 1);
        var second = App.ShellAsync("bash -x mynah 2> ../trace");
        await Eventually.TrueAsync(() =>
            File.Exists(App.Beside("trace")) && File.ReadAllText(App.Beside("trace")).Contains("flock 9"));

        File.Delete(App.Beside("hold"));

        Assert.All(await Task.WhenAll(first, second), call => call.Exits(7));
        Assert.Equal(1, Builds);
    }

    [Fact]
    public async Task BuildFails_ShownOnStderrAndTheOldProgramIsNotRun()
    {
        await App.ShellAsync("./mynah; find . -exec touch -t 202001010000 {} +; touch src/broken; ./mynah");

        var call = await App.ShellAsync("./mynah");

        Assert.Equal(new Outcome(1, "", "mynah: building...\ncompiler output\nmynah: the build failed\n"), call);
    }
}
