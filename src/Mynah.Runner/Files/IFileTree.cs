namespace Mynah.Runner.Files;

/// <summary>The files that a workflow's steps see. Accessing them runs no program from a step's image.</summary>
public interface IFileTree
{
    /// <summary>Whether different users share the tree, so that new folders must be world-writable.</summary>
    bool IsShared { get; }

    /// <summary>Maps a folder in the plan to the absolute path that the other methods take.</summary>
    string Locate(string directory);

    /// <summary>Returns null if the path does not exist. Follows a link only if the path ends in <c>/.</c>.</summary>
    Task<FileKind?> KindAsync(string path, CancellationToken cancel);

    /// <summary>
    /// Returns the entries at and below a path, parents first, or none if the path does not exist. Follows a link only
    /// if the path ends in <c>/.</c>.
    /// </summary>
    IAsyncEnumerable<FileEntry> ReadAsync(string path, CancellationToken cancel);

    /// <summary>Writes entries, parents first. Creates the folder and overwrites existing files.</summary>
    Task WriteAsync(string directory, IAsyncEnumerable<FileEntry> entries, CancellationToken cancel);
}
