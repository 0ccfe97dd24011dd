namespace Mynah.Runner.Files;

/// <summary>The files that a workflow's steps see, reached without running anything in an image.</summary>
public interface IFileTree
{
    /// <summary>Whether steps of any user share it, so that folders made for them must be writable by all.</summary>
    bool IsShared { get; }

    /// <summary>The absolute path, for the other members, of a folder as the plan names it.</summary>
    string Locate(string directory);

    /// <summary>Null if nothing is there. A link is not followed, unless the path ends in <c>/.</c>.</summary>
    Task<FileKind?> KindAsync(string path, CancellationToken cancel);

    /// <summary>
    /// What is at a path and below it, parents first; nothing if nothing is there. A link is not followed, unless
    /// the path ends in <c>/.</c>.
    /// </summary>
    IAsyncEnumerable<FileEntry> ReadAsync(string path, CancellationToken cancel);

    /// <summary>Writes entries, parents first, into a folder that it makes if need be. It replaces files.</summary>
    Task WriteAsync(string directory, IAsyncEnumerable<FileEntry> entries, CancellationToken cancel);
}
