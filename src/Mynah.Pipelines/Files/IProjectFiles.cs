using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Files;

/// <summary>
/// The files of a work tree or a commit. Paths are relative to its root, with forward slashes, and nothing outside
/// the root can be reached through them.
/// </summary>
public interface IProjectFiles
{
    /// <summary>Returns the names of the files directly in a folder; empty if the folder does not exist.</summary>
    IReadOnlyList<string> List(string folder);

    bool Exists(string path);

    /// <summary>
    /// Returns a file's bytes, or a problem if the file is missing, too large, or outside the project.
    /// </summary>
    Parsed<byte[]> Read(string path, int maxBytes);

    /// <summary>
    /// A server plans from one commit without its submodules, so a local run must not read them either.
    /// </summary>
    static Problem InSubmodule(string submodule) => new(
        $"it is in the submodule {DiagnosticText.Quote(submodule)}, and a config cannot read submodules; "
        + "copy the file into this repository");
}
