namespace Mynah.Runner.Files;

public enum FileKind
{
    File,
    Directory,
    SymbolicLink,

    /// <summary>Another name for an earlier entry of the same stream.</summary>
    HardLink,

    /// <summary>A device, a socket or a pipe. These are never copied.</summary>
    Other,
}

/// <summary>One entry in a stream of files. Its content is readable only until the next entry is requested.</summary>
/// <param name="Path">Relative to the stream's root, with forward slashes; empty for the root itself.</param>
/// <param name="Kind">The entry's type.</param>
/// <param name="Mode">The permission bits, without setuid, setgid and sticky.</param>
public sealed record FileEntry(string Path, FileKind Kind, UnixFileMode Mode)
{
    /// <summary>The modification time. Null means the time of writing.</summary>
    public DateTimeOffset? Modified { get; init; }

    public FileOwner Owner { get; init; }

    /// <summary>A symbolic link's target, or the path of the entry that a hard link refers to.</summary>
    public string? LinkTarget { get; init; }

    public long Length { get; init; }

    public Stream? Content { get; init; }

    public static FileEntry Of(string path, byte[] content, UnixFileMode mode) =>
        new(path, FileKind.File, mode) { Length = content.Length, Content = new MemoryStream(content) };

    /// <summary>Returns the entry with a mapped path. A hard link's target is mapped too.</summary>
    public FileEntry Move(Func<string, string> place) => this with
    {
        Path = place(Path),
        LinkTarget = Kind == FileKind.HardLink ? place(LinkTarget!) : LinkTarget,
    };
}

public readonly record struct FileOwner(int User, int Group);

internal static class Modes
{
    /// <summary>777.</summary>
    public const UnixFileMode Open = (UnixFileMode)0b111_111_111;

    /// <summary>755.</summary>
    public const UnixFileMode Folder = (UnixFileMode)0b111_101_101;

    /// <summary>700.</summary>
    public const UnixFileMode Private = (UnixFileMode)0b111_000_000;

    /// <summary>666.</summary>
    public const UnixFileMode OpenFile = (UnixFileMode)0b110_110_110;
}
