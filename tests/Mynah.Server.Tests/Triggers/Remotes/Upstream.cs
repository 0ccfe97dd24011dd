namespace Mynah.Server.Tests.Triggers.Remotes;

using Directory = System.IO.Directory;

/// <summary>A folder of repositories that belong to somebody else, and that test hosts serve.</summary>
internal sealed class Upstream(string root)
{
    public const string Config = "when: {event: [push, tag, manual]}\nsteps: {show: {image: sh, commands: [ls]}}";

    public string Root { get; } = Directory.CreateDirectory(root).FullName;

    public string PathOf(string name) => Path.Combine(Root, name + ".git");

    public string Git(string name, params string[] arguments) => Tool.Git(PathOf(name), arguments);

    /// <summary>Makes the repository if need be, and gives the commit.</summary>
    public string Commit(string name, params (string Name, string Text)[] files)
    {
        if (!Directory.Exists(PathOf(name)))
        {
            Tool.Git(Root, "init", "--quiet", PathOf(name));
        }

        foreach (var (file, text) in files)
        {
            var path = Path.Combine(PathOf(name), file);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.WriteAllText(path, text);
            Git(name, "add", "--", file);
        }

        Git(name, "commit", "--quiet", "--allow-empty", "--message", "A change");
        return Git(name, "rev-parse", "HEAD");
    }

    /// <summary>Stages a submodule in any checkout, whatever its URL.</summary>
    public static void Link(string checkout, string path, string url, string commit)
    {
        Directory.CreateDirectory(Path.Combine(checkout, path));
        Tool.Git(checkout, "config", "--file=.gitmodules", $"submodule.{path}.path", path);
        Tool.Git(checkout, "config", "--file=.gitmodules", "--", $"submodule.{path}.url", url);
        Tool.Git(checkout, "update-index", "--add", "--cacheinfo", $"160000,{commit},{path}");
        Tool.Git(checkout, "add", ".gitmodules");
    }

    /// <summary>Commits a file through the real git-lfs.</summary>
    public string CommitLarge(string name, string file, string text)
    {
        Tool.Require("git-lfs");
        Commit(name, (".gitattributes", $"{file} filter=lfs -text\n"));
        Git(name, "lfs", "install", "--local");
        return Commit(name, (file, text));
    }
}
