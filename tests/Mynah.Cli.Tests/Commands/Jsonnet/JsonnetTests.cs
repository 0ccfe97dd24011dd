namespace Mynah.Cli.Tests.Commands;

public sealed class JsonnetTests : Scenario
{
    [Fact]
    public async Task ArgumentsAndImports_Evaluated()
    {
        App.Write("lib/one.libsonnet", "1");
        App.Write(
            "src/main.jsonnet",
            "function(a, b) [a, b, std.extVar('c'), std.extVar('d'), import '../lib/one.libsonnet']");

        var run = await App.RunAsync(
            "jsonnet", "--tla-str", "a=1+1", "--tla-code", "b=1+1", "--ext-str", "c=", "--ext-code", "d=[]",
            "src/main.jsonnet");

        Assert.Equal("""["1\u002B1",2,"",[],1]""", JsonNode.Parse(run.Exits(0).Output)!.ToJsonString());
    }

    [Fact]
    public async Task Dash_ReadsStandardInput() =>
        Assert.Equal("3\n", (await App.ShellAsync("echo '1 + 2' | mynah jsonnet -")).Exits(0).Output);

    [Fact]
    public async Task Error_RefusedWithItsPlace()
    {
        App.Write("bad.jsonnet", "{\n  a: error 'no luck',\n}");

        (await App.RunAsync("jsonnet", "bad.jsonnet")).IsRefused("bad.jsonnet:2:6: error: no luck");
    }

    [Fact]
    public async Task TerminatedWhileWaitingForInput_Ends()
    {
        Tool.Run(App.Root, "mkfifo", "pipe");
        using var call = App.Start("jsonnet", "pipe");

        // Opening a pipe returns only when its other end is open too.
        await using var writer = await Task.Run(() => new FileStream(
            $"{App.Root}/pipe", FileMode.Open, FileAccess.Write, FileShare.ReadWrite));
        call.Signal("TERM");

        Assert.Equal(143, await call.ExitCodeAsync());
    }

    [Fact]
    public async Task LibrarySavedOnWindows_ItsScriptsRun()
    {
        App.Write(".crow/lib.libsonnet", "\uFEFF|||\r\n  word=café\r\n  echo \"<$word>\"\r\n|||\r\n");
        App.Write(".crow/a.jsonnet", "{ steps: [{ name: 's', image: 'sh', commands: [import 'lib.libsonnet'] }] }");

        Assert.Contains("<café>", (await App.RunAsync("run", "--json")).Exits(0).Log);
    }
}
