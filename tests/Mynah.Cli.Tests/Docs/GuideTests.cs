using System.Text.RegularExpressions;
using Mynah.Cli.Tests.Faults;

namespace Mynah.Cli.Tests.Docs;

/// <summary>
/// Follows each guide from top to bottom, as a reader would. It saves each block that the text introduces with
/// "Save … as `PATH`:", and runs the commands of each <c>console</c> block. The lines below a command must appear in
/// its output, where "…" stands for any text. A command must succeed, unless it ends in "# exits with N".
/// </summary>
public sealed partial class GuideTests : IDisposable
{
    private const string AgentSecret = "agent-secret-of-the-guide-tests";

    private readonly Workplace _app = new();
    private readonly List<Daemon> _daemons = [];

    /// <summary>What the tests use in place of a guide's text: no registry and no fixed port is available.</summary>
    private readonly Dictionary<string, string> _replacements = new()
    {
        ["image: bash"] = $"image: {TestEngine.Shell}",
        ["image: busybox"] = $"image: {TestEngine.Shell}",
        ["FROM busybox"] = $"FROM {TestEngine.Shell}",
        ["postgres:17"] = "mynah-test/postgres",
        ["pack:dev"] = "mynah-test/pack",
    };

    [Theory]
    [InlineData("caching")]
    [InlineData("monorepo")]
    [InlineData("plugin")]
    public async Task LocalGuide_WorksAsWritten(string guide)
    {
        _app.UseEngine();

        await FollowAsync(guide);
    }

    [Fact]
    public async Task Database_WorksAsWritten()
    {
        _app.UseEngine();
        Tool.Require("pg_ctlcluster");
        Tool.Run("/", SourceTree.PathOf("scripts/test-postgres-image"));

        await FollowAsync("database");
    }

    [Fact]
    public async Task FirstPipeline_WorksAsWritten()
    {
        _app.UseEngine();
        await StartServerAsync();

        await FollowAsync("first-pipeline");
    }

    [Fact]
    public async Task FirstPipelineWithoutAnEngine_WorksAsWritten()
    {
        _replacements.Remove("image: bash");
        await StartServerAsync("--backend", "local");

        await FollowAsync("first-pipeline");
    }

    [Fact]
    public async Task Deploy_WorksAsWritten()
    {
        _app.UseEngine();
        await StartServerAsync();
        await RunAsync("mynah login 'THE LINK' --git");

        await FollowAsync("deploy");
    }

    /// <summary>
    /// The test image has no git, and the test engine cannot reach the server. So the one workflow that pushes runs on
    /// a second agent with the local backend. The other workflows run in containers.
    /// </summary>
    [Fact]
    public async Task Release_WorksAsWritten()
    {
        _app.UseEngine();
        var address = await StartServerAsync();
        await StartAsync("agent", "--server", $"http://{address}", "--backend", "local", "--labels", "!tool=git");
        _replacements["image: alpine/git"] = "image: sh";
        _replacements["permissions:"] = "labels: {tool: git}\npermissions:";
        await RunAsync("mynah login 'THE LINK' --git");

        await FollowAsync("release");
    }

    public void Dispose()
    {
        _daemons.ForEach(daemon => daemon.Dispose());
        _app.Dispose();
    }

    private async Task FollowAsync(string guide)
    {
        var blocks = new Page(SourceTree.PathOf($"docs/guides/{guide}.md")).Blocks;
        Assert.Contains(blocks, block => block.Language == "console");
        foreach (var block in blocks)
        {
            if (block.FileName is { } name)
            {
                _app.Write(name, Replace(block.Text));
            }
            else if (block.Language == "console")
            {
                foreach (var command in $"\n{block.Text}".Split("\n$ ")[1..])
                {
                    await RunAsync(command);
                }
            }
        }

        await RunAsync("mynah lint --strict");
    }

    /// <summary>Runs the first line of the text, and expects the other lines in its output.</summary>
    private async Task RunAsync(string text)
    {
        var lines = Replace(text).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var exitCode = ExitCode().Match(lines[0]) is { Success: true } match ? int.Parse(match.Value) : 0;

        var run = await _app.ShellAsync($"exec 2>&1\n{lines[0]}");

        var transcript = $"$ {lines[0]}\n{run.Output}";
        Assert.True(run.ExitCode == exitCode, $"exit code {run.ExitCode}, not {exitCode}\n{transcript}");
        foreach (var expected in lines[1..])
        {
            var pattern = string.Join(".*", Collapse(expected).Split('…').Select(Regex.Escape));
            Assert.True(
                run.Output.Split('\n').Any(line => Regex.IsMatch(Collapse(line), $"^{pattern}$")),
                $"no line is \"{expected}\"\n{transcript}");
        }
    }

    private async Task<string> StartServerAsync(params string[] options)
    {
        var address = $"{Installation.NewAddress()}";
        _app.Variables["XDG_CONFIG_HOME"] = _app.Beside("config");
        _app.Variables["GIT_CONFIG_GLOBAL"] = _app.Write("../gitconfig", "[user]\nname = T\nemail = t@example.com\n");
        _app.Variables["MYNAH_AGENT_SECRET"] = AgentSecret;
        var server = await StartAsync("server", ["--listen", address, .. options]);
        _replacements["THE LINK"] = server.Log.Split().First(word => word.Contains("code="));
        _replacements["127.0.0.1:8000"] = _replacements["172.17.0.1:8000"] = address;
        return address;
    }

    private async Task<Daemon> StartAsync(string command, params string[] options)
    {
        var daemon = new Daemon(
            _app, _app.Beside($"{command}.log"), ["mynah", command, "--data", _app.Beside(command), .. options]);
        _daemons.Add(daemon);
        await daemon.AwaitLogAsync("connected to");
        return daemon;
    }

    private string Replace(string text) =>
        _replacements.Aggregate(text, (result, pair) => result.Replace(pair.Key, pair.Value));

    /// <summary>Column widths depend on the other lines of the output, so runs of blanks count as one space.</summary>
    private static string Collapse(string line) =>
        string.Join(' ', line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries));

    [GeneratedRegex(@"(?<=# exits with )\d+$")]
    private static partial Regex ExitCode();
}
