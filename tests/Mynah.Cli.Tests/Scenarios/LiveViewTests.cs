using System.Text.RegularExpressions;

namespace Mynah.Cli.Tests.Scenarios;

public sealed class LiveViewTests : Scenario
{
    [Theory]
    [InlineData(100, 24)]
    [InlineData(24, 7)]
    public async Task ParallelSteps_ShownWhileTheyRunAndGoneAfterwards(int columns, int rows)
    {
        App.Write("wait", $"until [ -e {App.Beside("go")} ]; do sleep 0.05; done\n");
        App.Write("bar", @"printf '1%%\r\033[32m50%%\033[0m\r'; . ./wait; printf '100%%\n'");
        App.Write("wide", @"printf '世界%.0s' $(seq 60); printf '\r'; . ./wait");
        App.Write(".mynah.yaml", """
            steps:
              - {name: bar, image: sh, depends_on: [], commands: [sh bar]}
              - {name: wide, image: sh, depends_on: [], commands: [sh wide]}
            """);
        using var terminal = new Terminal(App, columns, rows);
        await terminal.StartAsync("mynah run --backend local");

        await Eventually.TrueAsync(() => Regex.IsMatch(terminal.Screen, @". bar \S+  50%\n. wide \S+  世界.*\n  1 of 3"));
        terminal.Press("Enter");
        File.WriteAllText(App.Beside("go"), "");

        var screen = await terminal.EndAsync(0);
        Assert.Contains("[bar] 100%\n", screen);
        Assert.Equal(60, screen.Count(character => character == '世'));
        Assert.DoesNotMatch("[⠀-⣿]|50%|1 of 3", screen);
        Assert.Contains("\e[32mPipeline passed", terminal.Received);
    }

    [Fact]
    public async Task StepSendsControlCodes_OnlyItsColoursArrive()
    {
        App.Write("noise", @"printf '\033[2J\033]0;title\007\033[31mred\n'");
        App.WriteScript(".mynah.yaml", "sh noise");
        using var terminal = new Terminal(App);

        await terminal.StartAsync("mynah run");

        Assert.Contains("[s] red\n", await terminal.EndAsync(0));
        Assert.Contains("\e[31mred\e[0m", terminal.Received);
        Assert.DoesNotMatch(@"\e\[2J|title|\e\[\?1h|\e=", terminal.Received);
    }

    [Theory]
    [InlineData("NO_COLOR=1 mynah run")]
    [InlineData("TERM=dumb mynah run")]
    [InlineData("mynah run --help")]
    public async Task NoColourWanted_NoEscapeCodeAtAll(string command)
    {
        App.WriteScript(".mynah.yaml", @"printf '\033[31mred\n'");
        using var terminal = new Terminal(App);

        await terminal.StartAsync(command);

        await terminal.EndAsync(0);
        var sent = Regex.Match(terminal.Received, "BEGIN(.+) END", RegexOptions.Singleline);
        Assert.True(sent.Success);
        Assert.DoesNotContain('\e', sent.Value);
    }
}
