using System.Text;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Planning;
using static System.StringSplitOptions;

namespace Mynah.Cli.Projects;

/// <summary>
/// Reads a project's files from disk, limited to what its commit would contain. A config cannot read through a symlink
/// that leaves the project, or read git's own files, a submodule's files or ignored files.
/// </summary>
/// <param name="root">The absolute path, with symlinks resolved.</param>
/// <param name="isIgnored">Tests a path relative to the root.</param>
internal sealed class FolderFiles(string root, Func<string, bool> isIgnored) : IProjectFiles
{
    public FolderFiles(string root)
        : this(root, _ => false)
    {
    }

    public IReadOnlyList<string> List(string folder) => Resolve(folder) is { } path && Directory.Exists(path)
        ? [.. Directory.EnumerateFiles(path).Select(file => Path.GetFileName(file))]
        : [];

    public bool Exists(string path) => File.Exists(Path.Combine(root, path));

    public Parsed<byte[]> Read(string path, int maxBytes)
    {
        var real = Resolve(path);
        if (SubmoduleAbove(real is null ? path : Path.GetRelativePath(root, real)) is { } submodule)
        {
            return IProjectFiles.InSubmodule(submodule);
        }

        if (real is null || !File.Exists(real))
        {
            return new Problem("there is no such file in the project");
        }

        return isIgnored(Path.GetRelativePath(root, real))
            ? new Problem("git ignores it, so it is not part of the commit")
            : InputFile.ReadRegular(real, maxBytes);
    }

    /// <summary>
    /// Returns the submodule that contains the path: a nested repository, or an empty folder listed in .gitmodules.
    /// </summary>
    private string? SubmoduleAbove(string path)
    {
        var listed = Resolve(".gitmodules") is { } file
            && InputFile.ReadRegular(file, Limits.MaxFileBytes).IsGood(out var bytes, out _)
                ? Encoding.UTF8.GetString(bytes).Split('\n').Select(line => line.Split('=', 2, TrimEntries)).ToList()
                : [];
        bool IsSubmodule(string folder) => Resolve(folder) is { } real && Directory.Exists(real)
            && (Directory.EnumerateFileSystemEntries(real).Any()
                ? real != root && Path.Exists(Path.Combine(real, ".git"))
                : listed.Exists(line => line is ["path", var written] && written == folder));

        return Enumerable.Range(0, path.Length)
            .Where(end => path[end] == '/')
            .Select(end => path[..end])
            .FirstOrDefault(IsSubmodule);
    }

    private string? Resolve(string path)
    {
        var real = path.Contains('\0') ? null : Libc.RealPath(Path.Combine(root, path));
        var segments = real is null ? null : Path.GetRelativePath(root, real).Split('/');
        return segments is null or ["..", ..] || segments.Contains(".git", StringComparer.OrdinalIgnoreCase)
            ? null
            : real;
    }
}
