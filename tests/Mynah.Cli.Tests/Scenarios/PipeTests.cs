namespace Mynah.Cli.Tests.Scenarios;

public sealed class PipeTests : Scenario
{
    [Fact]
    public async Task Failure_PlainTextWithASummary()
    {
        App.WriteScript(".mynah/build.yaml", "seq 30; exit 4");

        var run = (await App.RunAsync("run")).Exits(1);

        Assert.DoesNotContain('\e', run.Output + run.Errors);
        Assert.Contains("[s] 1\n[s] 2\n", run.Output);
        Assert.Matches(@"\n  ✗ s +\S+  exit code 4\n", run.Output);
        Assert.Contains("Last lines of build/s:\n  11\n", run.Output);
        Assert.Matches(@"  30\n\nPipeline failed after \S+\n\z", run.Output);
    }

    [Fact]
    public async Task Json_HoldsTheLogAndEveryStatus()
    {
        App.WriteScript(".mynah/build.yaml", @"printf 'a\r\n\377\nno end'; exit 4", "skip_clone: true");

        var run = (await App.RunAsync("run", "--json")).Exits(1);

        Assert.Equal(["a", "\uFFFD", "no end"], run.Log.Skip(1));
        Assert.Equal(
            ["workflow running ", "step running ", "step failure 4", "workflow failure ", "pipeline failure "],
            run.Events
                .Where(change => change["status"] is not null)
                .Select(change => $"{change["type"]} {change["status"]} {change["exit_code"]}"));
    }

    [Fact]
    public async Task LineLongerThanTheBuffers_OneJsonObjectWithEveryCharacter()
    {
        App.WriteScript(".mynah.yaml", @"yes 世界 | head -n 600000 | tr -d '\n'");

        var run = (await App.RunAsync("run", "--json")).Exits(0);

        Assert.Equal(string.Concat(Enumerable.Repeat("世界", 600_000)), run.Log[^1]);
    }

    [Fact]
    public async Task ReaderLeaves_ThePipelineGoesOn()
    {
        App.WriteScript(".mynah.yaml", $"seq 100000; touch {App.Beside("ended")}");

        var run = (await App.ShellAsync("mynah run --backend local | head -n 1")).Exits(0);

        Assert.Empty(run.Errors);
        Assert.True(File.Exists(App.Beside("ended")));
    }

    [Fact]
    public async Task ReaderStalls_StepsGoOnAndNoLineIsLost()
    {
        App.WriteScript(".mynah.yaml", $"seq 300000; touch {App.Beside("ended")}");
        using var call = App.Start("run");

        await Eventually.TrueAsync(() => File.Exists(App.Beside("ended")));

        var expected = string.Concat(Enumerable.Range(1, 300_000).Select(number => $"[s] {number}\n"));
        Assert.Contains(expected, (await call.OutcomeAsync()).Exits(0).Output, StringComparison.Ordinal);
    }

    [Fact]
    public async Task DiskFull_Fails()
    {
        Assert.SkipUnless(Path.Exists("/dev/full"), "there is no /dev/full");
        App.WriteScript(".mynah.yaml", "true");

        Assert.Contains("cannot write the output", (await App.ShellAsync("mynah run > /dev/full")).Exits(1).Errors);
    }
}
