using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Yaml;

/// <summary>
/// A value in a file. Aliases and merges are resolved: an alias is the same node object as its anchor.
/// </summary>
public abstract class YamlNode
{
    private protected YamlNode(SourceSpan span, Extent extent)
    {
        Span = span;
        Extent = extent;
    }

    public SourceSpan Span { get; }

    public bool IsNull => this is YamlScalar { Kind: ScalarKind.Null };

    /// <summary>The node's type, for a message: "a list", "a number".</summary>
    public string Description => this switch
    {
        YamlSequence => "a list",
        YamlMapping => "a map",
        YamlScalar { Kind: ScalarKind.Null } => "nothing",
        YamlScalar { Kind: ScalarKind.Boolean } => "a boolean",
        YamlScalar { Kind: ScalarKind.WholeNumber or ScalarKind.RealNumber } => "a number",
        _ => "text",
    };

    internal Extent Extent { get; }
}

public sealed class YamlSequence(SourceSpan span, IReadOnlyList<YamlNode> items) : YamlNode(span, Extent.Around(items))
{
    public IReadOnlyList<YamlNode> Items => items;
}

/// <summary>A node's size with every alias expanded, which is the cost of walking the node.</summary>
internal readonly record struct Extent(long Nodes, long Characters, int Height)
{
    public static Extent Around(IEnumerable<YamlNode> children)
    {
        var (nodes, characters, height) = (0L, 0L, 0);
        foreach (var child in children)
        {
            nodes += child.Extent.Nodes;
            characters += child.Extent.Characters;
            height = Math.Max(height, child.Extent.Height);
        }

        return new Extent(nodes + 1, characters, height + 1);
    }
}
