namespace Mynah.Cli.Tests.Commands;

public sealed class ServerRestartTests : Scenario
{
    [Fact]
    public async Task ServerKilledInMidLine_EveryByteIsShownOnce()
    {
        using var server = await RunningServer.StartAsync();
        var (shown, go, more) = (App.Beside("shown"), App.Beside("go"), App.Beside("more"));

        // The line is so long that all but its last 64 KiB at most has been passed on when the server dies.
        App.WriteScript(
            ".mynah.yaml",
            $"seq 1 2000; head -c 1500000 /dev/zero | tr '\\0' x; until [ -e {go} ]; do sleep 0.05; done; "
            + $"echo y; seq 2001 4000; touch {more}");
        var running = App.ShellAsync(
            $"mynah run --remote --json --server {server.Url} --token {server.Admin.Token} | tee {shown}");
        await Eventually.TrueAsync(() => File.Exists(shown) && File.ReadAllText(shown).Contains("\"text\":\"2000\""));
        var run = (await server.Admin.GetAsync("/api/user/direct-runs"))[0]!;
        var step = (await server.Admin.GetAsync($"/api/repos/{run["repo_id"]}/pipelines/1")).Step("s")["id"];
        var log = $"/api/repos/{run["repo_id"]}/logs/1/{step}/download";
        await Eventually.TrueAsync(async () => (await server.Admin.SendAsync("GET", log)).Text.Length > 1_400_000);

        server.Kill();
        File.WriteAllText(go, "");
        await Eventually.TrueAsync(() => File.Exists(more));
        await server.ServeAsync();

        var outcome = (await running).Exits(0);
        string[] numbers = [.. Enumerable.Range(1, 4000).Select(number => $"{number}")];
        Assert.Equal(
            [.. numbers[..2000], new string('x', 1_500_000) + "y", .. numbers[2000..]],
            outcome.Log.SkipWhile(line => line != "1"));
        Assert.Contains("trying again", outcome.Errors);
    }
}
