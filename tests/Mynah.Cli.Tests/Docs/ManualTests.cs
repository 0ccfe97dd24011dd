using System.Text.RegularExpressions;
using Mynah.Cli.Commands;

namespace Mynah.Cli.Tests.Docs;

public sealed partial class ManualTests : Scenario
{
    [Fact]
    public void EveryLink_LeadsSomewhere_AndTheReadmeToEveryPage()
    {
        var links = Page.All.SelectMany(page => page.Links.Select(link => (From: page, Parts: link.Split('#'))))
            .Select(link => (link.From, link.Parts, Target: link.Parts[0] == ""
                ? link.From.Location
                : Path.GetFullPath(link.Parts[0], Path.GetDirectoryName(link.From.Location)!)))
            .ToList();

        var broken = links.Where(link => !Path.Exists(link.Target)
            || (link.Parts is [_, var anchor] && !new Page(link.Target).Anchors.Contains(anchor)));

        Assert.Equal("", string.Join('\n', broken.Select(link => $"{link.From.Name}: {string.Join('#', link.Parts)}")));
        Assert.Empty(Page.All.Skip(1)
            .Select(page => page.Location)
            .Except(links.Where(link => link.From == Page.All[0]).Select(link => link.Target)));
    }

    [Fact]
    public void EveryCommandLine_IsOneThatMynahTakes()
    {
        var lines = Page.All
            .SelectMany(page => page.Blocks("sh").SelectMany(block => Invocation().Matches(block.Replace("\\\n", ""))))
            .Select(found => found.Groups[1].Value)
            .ToList();

        var refused = lines.SelectMany(line => Usage
            .Problems(CommandTree.Parse([.. Word().Matches(line).Select(word => word.Value.Trim('\'', '"'))]))
            .Select(problem => $"mynah {line}: {problem}"));

        Assert.Equal("", string.Join('\n', refused));
        Assert.True(lines.Count > 50, $"only {lines.Count} were found");
    }

    [Fact]
    public async Task EveryWholeConfig_AndTheProjectsOwnPipeline_LintsWithoutAWarning()
    {
        var configs = Page.All
            .SelectMany(page => page.Blocks("yaml").Select((text, index) => (Folder: $"{page.Name}-{index}", text)))
            .Where(block => WholeConfig().IsMatch(block.text))
            .ToList();
        foreach (var (folder, text) in configs)
        {
            App.Write($"{folder}/{(text.Contains("runs:\n") ? ".agola/config.yml" : ".mynah/example.yaml")}", text);
        }

        string[] folders = [SourceTree.PathOf("."), .. configs.Select(config => config.Folder)];
        (await App.RunAsync(["lint", "--strict", "--trusted", .. folders])).Exits(0);
        Assert.True(configs.Count > 5, $"only {configs.Count} were found");
    }

    [Fact]
    public async Task GettingStarted_RunsAsItIsWritten()
    {
        var blocks = new Page(SourceTree.PathOf("docs/getting-started.md")).Blocks("sh").ToList();
        var (local, remote) = (blocks.Find(Has("git init"))!, blocks.Find(Has("git push"))!);
        var address = Faults.Installation.NewAddress();
        App.Variables["HOME"] = App.Variables["XDG_CONFIG_HOME"] = App.Beside("");
        App.Variables["GIT_CONFIG_GLOBAL"] = App.Write("../gitconfig", "[user]\nname = Test\nemail = t@example.com\n");
        using var server = new Faults.Daemon(
            App,
            App.Beside("log"),
            ["mynah", "server", "--backend", "local", "--listen", $"{address}", "--data", App.Beside("data")]);
        await server.AwaitLogAsync("connected to");
        var link = server.Log.Split().First(word => word.Contains("/login") || word.Contains("code="));

        var script = $"set -e\n{local}{remote}".Replace("THE LINK", link).Replace("127.0.0.1:8000", $"{address}");
        var run = (await App.ShellAsync(script)).Exits(0);

        Assert.Equal(3, run.Output.Split('\n').Count(line => line.Contains("The token is ********")));

        static Predicate<string> Has(string words) => block => block.Contains(words);
    }

    /// <summary>Up to a comment, a pipe or a redirection.</summary>
    [GeneratedRegex("""(?m)(?:^ *|\| |&& |=\S+ +)(?:\./)?mynah ((?:'[^']*'|"[^"]*"|<\(.*?\)|[^#|<>&\n])*)""")]
    private static partial Regex Invocation();

    [GeneratedRegex("""(?:'[^']*'|"[^"]*"|[$<]\(.*?\)|\S)+""")]
    private static partial Regex Word();

    [GeneratedRegex("(?m)^(steps|runs):$")]
    private static partial Regex WholeConfig();
}
