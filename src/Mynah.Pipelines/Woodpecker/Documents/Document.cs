using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Woodpecker.Substitution;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Woodpecker.Documents;

/// <summary>One workflow as written in its file, before matrix expansion.</summary>
/// <param name="name">The workflow's name, derived from the file's name.</param>
/// <param name="raw">The tree before substitution.</param>
internal abstract class Document(string name, YamlMapping raw)
{
    public string Name => name;

    public YamlMapping Raw => raw;

    /// <summary>The number of characters that each matrix combination must process.</summary>
    public virtual long Size => raw.Extent.Characters;

    /// <summary>A file's name without its folder, its extension and one leading dot.</summary>
    public static string NameOf(string path)
    {
        var name = path[(path.LastIndexOf('/') + 1)..];
        name = Path.GetExtension(name) is ".yaml" or ".yml" or ".jsonnet" ? name[..name.LastIndexOf('.')] : name;
        return name is ['.', _, ..] ? name[1..] : name;
    }

    /// <summary>Returns the tree for one matrix combination, or null after an error.</summary>
    public abstract YamlMapping? Substitute(Expander expander, DiagnosticBag diagnostics);

    protected static YamlMapping? AsWorkflow(YamlNode? root, DiagnosticBag diagnostics)
    {
        if (root is not (null or YamlMapping))
        {
            var message = root.IsNull ? "the file is empty" : $"a workflow must be a map, not {root.Description}";
            diagnostics.Error(root.Span, message, "a workflow needs \"steps\"");
        }

        return root as YamlMapping;
    }
}
