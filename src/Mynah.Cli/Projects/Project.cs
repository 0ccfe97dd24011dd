using Mynah.Cli.Terminals;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Planning;
using Mynah.Runner.Git;

namespace Mynah.Cli.Projects;

/// <summary>The folder that a pipeline builds.</summary>
/// <param name="Root">The absolute path, with symlinks resolved.</param>
/// <param name="ConfigPaths">The configs that the user named; empty for the default locations.</param>
/// <param name="Tree">The git checkout that contains the project; null if there is none.</param>
internal sealed record Project(string Root, IReadOnlyList<string> ConfigPaths, WorkTree? Tree)
{
    private static readonly string[] ConfigNames = [".mynah", ".crow", ".woodpecker", ".agola"];
    private static readonly string[] ConfigExtensions = [".yaml", ".yml", ".json", ".jsonnet"];

    public IProjectFiles Files => new FolderFiles(Root, IsIgnored);

    /// <summary>
    /// The config files only, without their imports. Reading an import needs git, to check if it is ignored.
    /// </summary>
    public IProjectFiles ConfigFiles => new FolderFiles(Root, path => !IsConfig(path));

    /// <summary>Whether the project has a config, judging by file names only.</summary>
    public bool HasConfig => ConfigPaths.Count == 0
        ? Planner.HasConfig(Files)
        : ConfigPaths.All(path => !path.EndsWith('/') || Files.List(path).Any(HasConfigExtension));

    /// <summary>
    /// Finds the projects for the paths: project folders, workflow folders or files. Without paths, finds the current
    /// project. Does not run git, so <see cref="Tree"/> is null.
    /// </summary>
    public static List<Project> Find(IReadOnlyList<string> paths)
    {
        var places = paths.Count == 0 ? [(Current(), null)] : paths.Select(Locate).ToList();
        var projects = new List<Project>();
        foreach (var group in places.GroupBy(place => place.Root))
        {
            List<string> configs = group.Any(place => place.Config is null)
                ? []
                : [.. group.Select(place => place.Config!).Distinct()];
            projects.Add(new Project(group.Key, configs, Tree: null));
        }

        return projects;
    }

    public static async Task<Project> FindOneAsync(IReadOnlyList<string> paths, CancellationToken cancel) =>
        Find(paths) switch
        {
            [var only] => await only.WithTreeAsync(cancel),
            var several => throw new InputException(
                $"the paths belong to different projects, {several[0].Root} and {several[1].Root}; name one at a time"),
        };

    public async Task<Project> WithTreeAsync(CancellationToken cancel) =>
        this with { Tree = await WorkTree.FindAsync(Root, cancel) };

    /// <summary>Rewrites a diagnostic's path so that an editor can open it from the current folder.</summary>
    public Diagnostic Relocate(Diagnostic diagnostic)
    {
        var absolute = Path.GetFullPath(diagnostic.Span.File, Root);
        var relative = Path.GetRelativePath(Environment.CurrentDirectory, absolute);
        var shorter = relative.Length < absolute.Length ? relative : absolute;
        return diagnostic with { Span = diagnostic.Span with { File = shorter } };
    }

    /// <summary>Returns the nearest folder with a config, searching no higher than the repository's root.</summary>
    private static string Current()
    {
        var here = Environment.CurrentDirectory;
        var top = TopOfRepository(here) ?? here;
        return Upwards(here).First(folder => folder == top || Planner.HasConfig(new FolderFiles(folder)));
    }

    private static (string Root, string? Config) Locate(string path)
    {
        if (path.Length == 0 || !Path.Exists(path))
        {
            throw new InputException($"there is no file or folder \"{path}\"");
        }

        // A config that is a symlink belongs to the project that contains the symlink.
        var full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        var isFolder = Directory.Exists(full);
        var folder = Libc.RealPath(isFolder ? full : Path.GetDirectoryName(full)!) ?? full;
        if (isFolder && (Planner.HasConfig(new FolderFiles(folder)) || folder == TopOfRepository(folder)))
        {
            return (folder, null);
        }

        var config = isFolder ? folder : Path.Combine(folder, Path.GetFileName(full));
        var top = TopOfRepository(folder);
        var named = Upwards(config).Take(3).TakeWhile(place => place != top).FirstOrDefault(IsConfigName);
        var root = named is null ? top ?? folder : Path.GetDirectoryName(named)!;
        return (root, Path.GetRelativePath(root, config) + (isFolder ? "/" : ""));
    }

    private static bool IsConfigName(string path) =>
        ConfigNames.Any(name => $"{Path.GetFileName(path)}.".StartsWith(name + ".", StringComparison.Ordinal));

    private static bool HasConfigExtension(string path) => ConfigExtensions.Contains(Path.GetExtension(path));

    private static string? TopOfRepository(string folder) =>
        Upwards(folder).FirstOrDefault(place => Path.Exists(Path.Combine(place, ".git")));

    private static IEnumerable<string> Upwards(string path)
    {
        for (var place = path; place is not null; place = Path.GetDirectoryName(place))
        {
            yield return place;
        }
    }

    /// <summary>A config is read even if git ignores it, but its imports must be part of the commit.</summary>
    private bool IsIgnored(string path) => !IsConfig(path)
        && Tree is not null
        && LocalGit.AsUser(Root).IgnoresAsync(path, CancellationToken.None).GetAwaiter().GetResult();

    private bool IsConfig(string path) => HasConfigExtension(path)
        && (IsConfigName(path.Split('/')[0])
            || ConfigPaths.Any(config => path == config || $"{Path.GetDirectoryName(path)}/" == config));
}
