using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Woodpecker;

/// <summary>One item of a step's or a workflow's <c>depends_on</c>.</summary>
internal sealed record DependsOn(YamlScalar Target, bool IsOptional)
{
    public string Name => Target.Text;

    /// <param name="entry">A name, or a list of names and <c>{name, optional}</c> maps.</param>
    /// <param name="read">Receives the errors.</param>
    /// <param name="needsStrings">Whether to reject a name in a list that YAML reads as a number or a boolean.</param>
    public static List<DependsOn> Read(YamlEntry? entry, NodeReader read, bool needsStrings)
    {
        var found = new List<DependsOn>();
        foreach (var item in NodeReader.OneOrMany(entry))
        {
            if (item is YamlMapping map)
            {
                read.WarnOfUnknownKeys(map, Keys.Dependency);
                if (read.Scalar(map["name"]) is { } name)
                {
                    found.Add(new DependsOn(name, read.Boolean(map["optional"]) ?? false));
                }
                else
                {
                    read.Missing(map, "name", "a dependency has no name");
                }
            }
            else if (item is YamlScalar name
                && (name.Kind == ScalarKind.Text || name.IsSubstituted || item == entry!.Value || !needsStrings))
            {
                if (!name.IsNull)
                {
                    found.Add(new DependsOn(name, IsOptional: false));
                }
            }
            else
            {
                var message = $"an item of \"depends_on\" must be a name, not {item.Description}";
                read.Diagnostics.Error(item.Span, message, "put quotes round it");
            }
        }

        return found;
    }
}
