using System.Text.RegularExpressions;

namespace Mynah.Cli.Tests.Docs;

/// <summary>A page of the manual.</summary>
internal sealed partial class Page(string path)
{
    private readonly string _text = File.ReadAllText(path);

    public static List<Page> All { get; } =
    [
        new(SourceTree.PathOf("README.md")),
        .. Directory.GetFiles(SourceTree.PathOf("docs"), "*.md", SearchOption.AllDirectories)
            .Select(file => new Page(file)),
    ];

    public string Location => path;

    public string Name => Path.GetRelativePath(SourceTree.PathOf("."), path);

    /// <summary>Those that lead into the checkout.</summary>
    public IEnumerable<string> Links => Link().Matches(Prose)
        .Select(link => link.Groups[1].Value)
        .Where(target => !target.Contains("://"));

    /// <summary>As forges make them of its headings.</summary>
    public IEnumerable<string> Anchors => Heading().Matches(Prose)
        .Select(heading => NotInAnchor().Replace(heading.Groups[1].Value.ToLowerInvariant(), "").Replace(' ', '-'));

    private string Prose => Block().Replace(_text, "");

    public IEnumerable<string> Blocks(string language) =>
        Block().Matches(_text).Where(block => block.Groups[1].Value == language).Select(block => block.Groups[2].Value);

    [GeneratedRegex(@"^```(\w*)\n(.*?)^```$", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex(@"\]\(([^)\s]+)\)")]
    private static partial Regex Link();

    [GeneratedRegex("^#+ (.*)$", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex NotInAnchor();
}
