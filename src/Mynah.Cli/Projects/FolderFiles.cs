using Mynah.Cli.Terminals;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;

namespace Mynah.Cli.Projects;

/// <summary>
/// A project's files on disk, as far as they would be in its commit: a config cannot read through a link that leads
/// out of the project, nor git's own files, nor one that git ignores.
/// </summary>
/// <param name="root">With its links resolved.</param>
/// <param name="isIgnored">Takes a path relative to the root.</param>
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
        if (Resolve(path) is not { } real || !File.Exists(real))
        {
            return new Problem("there is no such file in the project");
        }

        return isIgnored(Path.GetRelativePath(root, real))
            ? new Problem("git ignores it, so it is not part of the commit")
            : InputFile.ReadRegular(real, maxBytes);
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
