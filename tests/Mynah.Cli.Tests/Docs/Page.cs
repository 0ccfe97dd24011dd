using System.Text.RegularExpressions;

namespace Mynah.Cli.Tests.Docs;

/// <summary>A fenced code block. It has a file name if its introduction says "Save … as `PATH`:".</summary>
internal sealed record CodeBlock(string Language, string Text, string? FileName);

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

    /// <summary>The targets of the links that lead into the checkout.</summary>
    public IEnumerable<string> Links => Link().Matches(Prose)
        .Select(link => link.Groups[1].Value)
        .Where(target => !target.Contains("://"));

    /// <summary>The anchors that forges generate from the headings.</summary>
    public IEnumerable<string> Anchors => Heading().Matches(Prose)
        .Select(heading => NotInAnchor().Replace(heading.Groups[1].Value.ToLowerInvariant(), "").Replace(' ', '-'));

    public IEnumerable<CodeBlock> Blocks => Block().Matches(_text).Select(block => new CodeBlock(
        block.Groups["language"].Value,
        block.Groups["text"].Value,
        block.Groups["file"].Success ? block.Groups["file"].Value : null));

    private string Prose => Block().Replace(_text, "");

    [GeneratedRegex(@"(?ms)(?:\sas\s`(?<file>\S+)`:\n\n)?^```(?<language>\w*)\n(?<text>.*?)^```$")]
    private static partial Regex Block();

    [GeneratedRegex(@"\]\(([^)\s]+)\)")]
    private static partial Regex Link();

    [GeneratedRegex("^#+ (.*)$", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex NotInAnchor();
}
