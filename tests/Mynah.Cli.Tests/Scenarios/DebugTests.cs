namespace Mynah.Cli.Tests.Scenarios;

public sealed class DebugTests : Scenario
{
    private const string Image = TestEngine.Shell;

    public static TheoryData<string> Places => ["container", "pod", "local"];

    [Theory]
    [MemberData(nameof(Places))]
    public async Task OnATerminal_TheShellHasTheStepsWorldAndTheTerminalIsRestored(string place)
    {
        var look = Prepare(place);
        using var terminal = new Terminal(App, columns: 111, rows: 33);
        await terminal.StartAsync("mynah run --debug --json > ../events");
        await terminal.ShowsAsync("This is a shell in its place");

        terminal.Type($"until stty size | grep -q '33 111'; do sleep 0.05; done; {look}; tail -f /dev/null");
        await terminal.ShowsAsync("made set served");
        terminal.Press("C-c");
        await terminal.ShowsAsync("^C");
        terminal.Type("exit");

        await terminal.EndAsync(1);
        var events = new Outcome(1, File.ReadAllText(App.Beside("events")), "").Events;
        Assert.Equal("failure", (string?)events[^1]["status"]);
    }

    [Theory]
    [MemberData(nameof(Places))]
    public async Task WithPipedInput_ItsCommandsRunAndStdoutStaysJson(string place)
    {
        File.WriteAllText(App.Beside("input"), Prepare(place) + "\n");

        var run = (await App.ShellAsync("mynah run --debug --json < ../input")).Exits(1);

        Assert.Contains("made set served", run.Errors);
        Assert.Equal("failure", (string?)run.Events[^1]["status"]);
    }

    /// <summary>Gives a command that prints "made set served" from the workspace, a variable and a service.</summary>
    private string Prepare(string place)
    {
        const string Serve = "httpd -f -p 8080 -h /etc";
        const string Fail = "echo made > file; exit 3";
        if (place == "pod")
        {
            App.Write(".agola/config.yml", $$"""
                runs:
                  - name: r
                    tasks:
                      - name: t
                        runtime: {containers: [{image: {{Image}}}, {image: {{Image}}, entrypoint: {{Serve}}}]}
                        steps: [{type: run, name: s, environment: {X: set}, command: '{{Fail}}'}]
                """);
        }
        else
        {
            var (image, service) = place == "local" ? ("bash", "touch up; tail -f /dev/null") : (Image, Serve);
            App.Write(".mynah.yaml", $$"""
                services: [{name: db, image: {{image}}, commands: ['{{service}}']}]
                steps: [{name: s, image: {{image}}, environment: {X: set}, commands: ['{{Fail}}']}]
                """);
        }

        if (place != "local")
        {
            App.UseEngine();
        }

        var reach = place == "local"
            ? "test -e up"
            : $"wget -q -O /dev/null http://{(place == "pod" ? "localhost" : "db")}:8080/passwd";
        return $"until {reach}; do sleep 0.05; done; echo $(cat file) $X served";
    }
}
