using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;

namespace Mynah.Pipelines.Planning;

internal enum ConfigKind
{
    Mynah,
    Crow,
    Woodpecker,
    Agola,
}

internal sealed record ConfigFile(string Path, ConfigKind Kind)
{
    public bool IsJsonnet => Path.EndsWith(".jsonnet", StringComparison.Ordinal);
}

/// <summary>Finds a project's config files. Only the first location that has any is used.</summary>
internal static class ConfigFinder
{
    private const string UsualPlaces =
        "looked in .mynah/, .crow/ and .woodpecker/, for .mynah, .crow and .woodpecker with .yaml, .yml or .jsonnet, "
        + "and for .agola/config with .jsonnet, .json or .yml";

    private const string DroneAdvice =
        "move each pipeline to a file of its own, .mynah/NAME.yaml, and remove \"kind\" and \"type\";\n"
        + "rename \"trigger\" to \"when\", and write ${CI_...} for ${DRONE_...}";

    private static readonly string[] DroneNames = [".drone.yml", ".drone.yaml", ".drone.jsonnet", ".drone.star"];
    private static readonly string[] Stems = [".mynah", ".crow", ".woodpecker", ".agola"];
    private static readonly string[] WorkflowExtensions = [".yaml", ".yml", ".jsonnet"];
    private static readonly string[] AgolaNames = ["config.star", "config.jsonnet", "config.json", "config.yml"];

    public static Diagnostic NoConfig =>
        Diagnostic.Error(SourceSpan.StartOf(".mynah.yaml"), "no pipeline config found", UsualPlaces);

    public static Diagnostic? ExplainDroneConfig(IProjectFiles files) =>
        Array.Find(DroneNames, files.Exists) is { } drone
            ? Diagnostic.Error(
                SourceSpan.StartOf(drone),
                $"no pipeline config found: {drone} is in Drone's format, which Mynah does not read",
                DroneAdvice)
            : null;

    public static List<ConfigFile> Find(IProjectFiles files)
    {
        foreach (var stem in Stems)
        {
            var found = At(files, stem + "/");
            for (var i = 0; i < WorkflowExtensions.Length && found.Count == 0 && stem != ".agola"; i++)
            {
                found = At(files, stem + WorkflowExtensions[i]);
            }

            if (found.Count > 0)
            {
                return found;
            }
        }

        return [];
    }

    /// <summary>Returns the file at a path, or the config files in the folder if the path ends in a slash.</summary>
    public static List<ConfigFile> At(IProjectFiles files, string path)
    {
        var kind = KindOf(path);
        if (!path.EndsWith('/'))
        {
            return files.Exists(path) ? [new ConfigFile(path, kind)] : [];
        }

        var prefix = path is "/" or "./" ? "" : path;
        var names = new List<string>(files.List(prefix.TrimEnd('/')));
        if (kind == ConfigKind.Agola)
        {
            return Array.Find(AgolaNames, names.Contains) is { } name ? [new ConfigFile(prefix + name, kind)] : [];
        }

        names.Sort(StringComparer.Ordinal);
        return names
            .FindAll(name => WorkflowExtensions.Contains(Path.GetExtension(name)))
            .FindAll(name => kind != ConfigKind.Woodpecker || !IsSourceOfYaml(name, names))
            .ConvertAll(name => new ConfigFile(prefix + name, kind));
    }

    /// <summary>
    /// Woodpecker does not read Jsonnet, so its users commit the generated YAML next to the Jsonnet source.
    /// </summary>
    private static bool IsSourceOfYaml(string name, List<string> sorted) =>
        Path.GetExtension(name) == ".jsonnet"
        && (sorted.BinarySearch(Path.ChangeExtension(name, ".yaml"), StringComparer.Ordinal) >= 0
            || sorted.BinarySearch(Path.ChangeExtension(name, ".yml"), StringComparer.Ordinal) >= 0);

    private static ConfigKind KindOf(string path)
    {
        var segments = path.Split('/');
        for (var i = segments.Length - 1; i >= 0; i--)
        {
            var index = Array.FindIndex(Stems, stem => segments[i].StartsWith(stem, StringComparison.Ordinal));
            if (index >= 0)
            {
                return (ConfigKind)index;
            }
        }

        return ConfigKind.Woodpecker;
    }
}
