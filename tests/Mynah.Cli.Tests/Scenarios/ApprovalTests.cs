namespace Mynah.Cli.Tests.Scenarios;

public sealed class ApprovalTests : Scenario
{
    private const string Question = "Run deploy? [y/N]";

    [Theory]
    [InlineData("y Enter", 0, "Pipeline passed")]
    [InlineData("n Enter", 3, "Pipeline waits for approval")]
    [InlineData("C-d", 3, Question + "\n\n")]
    [InlineData("C-c", 130, "Pipeline cancelled")]
    public async Task Answer_Decides(string keys, int exitCode, string shown)
    {
        App.WriteScript(".mynah/deploy.yaml", $"touch {App.Beside("ran")}", "approval: {required: true}");
        using var terminal = new Terminal(App);
        await terminal.StartAsync("mynah run");
        await terminal.ShowsAsync(Question);

        Array.ForEach(keys.Split(' '), terminal.Press);

        Assert.Contains(shown, await terminal.EndAsync(exitCode));
        Assert.Equal(exitCode == 0, File.Exists(App.Beside("ran")));
    }

    [Fact]
    public async Task TypedBeforeTheQuestion_IsNoAnswer()
    {
        App.WriteScript(".mynah/build.yaml", $"until [ -e {App.Beside("go")} ]; do sleep 0.05; done");
        App.WriteScript(".mynah/deploy.yaml", "true", "approval: {required: true}\ndepends_on: [build]");
        using var terminal = new Terminal(App);
        await terminal.StartAsync("mynah run");
        await terminal.ShowsAsync("+ until");
        terminal.Type("YES");
        await Eventually.TrueAsync(() => terminal.Received.Contains("YES"));
        File.WriteAllText(App.Beside("go"), "");
        await terminal.ShowsAsync(Question);

        terminal.Type("n");

        await terminal.EndAsync(3);
    }
}
