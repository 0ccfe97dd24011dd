using System.Text.RegularExpressions;
using Mynah.Cli.Commands;

namespace Mynah.Cli.Tests.Docs;

public sealed partial class ManualTests : Scenario
{
    private static readonly string[] SourceFolders = ["src", "web/src", "scripts", "deploy", "bench", "examples"];

    [Fact]
    public void EveryLink_Resolves_AndTheIndexListsEveryPage()
    {
        var links = Page.All.SelectMany(page => page.Links.Select(link => (From: page, Parts: link.Split('#'))))
            .Select(link => (link.From, link.Parts, Target: link.Parts[0] == ""
                ? link.From.Location
                : Path.GetFullPath(link.Parts[0], Path.GetDirectoryName(link.From.Location)!)))
            .ToList();

        var broken = links.Where(link => !Path.Exists(link.Target)
            || (link.Parts is [_, var anchor] && !new Page(link.Target).Anchors.Contains(anchor)));

        Assert.Equal("", string.Join('\n', broken.Select(link => $"{link.From.Name}: {string.Join('#', link.Parts)}")));
        Assert.Equal(
            ["README.md", "docs/README.md"],
            Page.All
                .ExceptBy(
                    links.Where(link => link.From.Name == "docs/README.md").Select(link => link.Target),
                    page => page.Location)
                .Select(page => page.Name));
    }

    [Fact]
    public void EveryPageThatTheSourceMentions_Exists()
    {
        var mentions = SourceFolders
            .SelectMany(folder => Directory.GetFiles(SourceTree.PathOf(folder), "*", SearchOption.AllDirectories))
            .SelectMany(file => PagePath().Matches(File.ReadAllText(file)).Select(path => $"{file}: {path}"))
            .ToList();

        Assert.NotEmpty(mentions);
        Assert.All(mentions, mention => Assert.True(File.Exists(SourceTree.PathOf(mention.Split(' ')[^1]))));
    }

    [Fact]
    public void EveryMessageInTroubleshooting_IsInTheSource()
    {
        var source = Directory.GetFiles(SourceTree.PathOf("src"), "*.cs", SearchOption.AllDirectories)
            .Select(File.ReadAllText)
            .ToList();
        var page = File.ReadAllText(SourceTree.PathOf("docs/guides/troubleshooting.md"));

        var fragments = QuotedMessages().Matches(page)
            .SelectMany(cell => cell.Groups["message"].Captures)
            .SelectMany(message => message.Value.Split('…', StringSplitOptions.TrimEntries))
            .ToList();

        Assert.All(fragments, fragment => Assert.True(source.Exists(file => file.Contains(fragment))));
        Assert.True(fragments.Count > 30, $"only {fragments.Count} were found");
    }

    [Fact]
    public void EveryCommandLine_IsOneThatMynahTakes()
    {
        var lines = Page.All
            .SelectMany(page => page.Blocks.Where(block => block.Language == "sh"))
            .SelectMany(block => Invocation().Matches(block.Text.Replace("\\\n", "")))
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
            .SelectMany(page => page.Blocks
                .Where(block => block is { Language: "yaml", FileName: null })
                .Select((block, index) => (Folder: $"{page.Name}-{index}", text: block.Text)))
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

    /// <summary>Captures a command's arguments, up to a comment, a pipe or a redirection.</summary>
    [GeneratedRegex("""(?m)(?:^ *|\| |&& |=\S+ +)(?:\./)?mynah ((?:'[^']*'|"[^"]*"|<\(.*?\)|[^#|<>&\n])*)""")]
    private static partial Regex Invocation();

    [GeneratedRegex("""(?:'[^']*'|"[^"]*"|[$<]\(.*?\)|\S)+""")]
    private static partial Regex Word();

    /// <summary>Matches a table row's first cell if it starts with code, and captures each code span.</summary>
    [GeneratedRegex(@"(?m)^\| (?:`(?<message>[^`]+)`[^`|]*)+")]
    private static partial Regex QuotedMessages();

    [GeneratedRegex(@"docs/[\w/-]+\.md")]
    private static partial Regex PagePath();

    [GeneratedRegex("(?m)^(steps|runs):$")]
    private static partial Regex WholeConfig();
}
