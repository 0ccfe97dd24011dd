using System.Formats.Tar;
using System.Runtime.CompilerServices;
using System.Text;

namespace Mynah.Runner.Files;

/// <summary>Turns tar streams into entries and back, holding one entry at a time.</summary>
internal static class TarEntries
{
    public static async IAsyncEnumerable<FileEntry> ReadAsync(
        Stream tar,
        [EnumeratorCancellation] CancellationToken cancel)
    {
        await using var reader = new TarReader(tar, leaveOpen: true);
        while (await reader.GetNextEntryAsync(copyData: false, cancel) is { } entry)
        {
            yield return Convert(entry);
        }
    }

    public static async Task WriteAsync(
        Stream tar,
        IAsyncEnumerable<FileEntry> entries,
        DateTimeOffset now,
        CancellationToken cancel)
    {
        var isEmpty = true;
        await using (var writer = new TarWriter(tar, leaveOpen: true))
        {
            await foreach (var entry in entries.WithCancellation(cancel))
            {
                var named = await WriteRawNamesAsync(tar, entry, cancel);
                await writer.WriteEntryAsync(Convert(named, now), cancel);
                isEmpty = false;
            }
        }

        // TarWriter omits the two closing blocks if it wrote no entry.
        if (isEmpty)
        {
            await tar.WriteAsync(new byte[1024], cancel);
        }
    }

    /// <summary>
    /// .NET's writer can only write UTF-8. A <see cref="RawName"/> therefore goes into one of GNU's records for long
    /// names, which overrides the placeholder in the entry that this returns.
    /// </summary>
    private static async ValueTask<FileEntry> WriteRawNamesAsync(Stream tar, FileEntry entry, CancellationToken cancel)
    {
        const string Placeholder = "raw-name";

        if (entry.LinkTarget is { } target && RawName.IsRaw(target))
        {
            await tar.WriteAsync(NameRecord(TarEntryType.LongLink, target), cancel);
            entry = entry with { LinkTarget = Placeholder };
        }

        if (RawName.IsRaw(entry.Path))
        {
            await tar.WriteAsync(NameRecord(TarEntryType.LongPath, entry.Path), cancel);
            entry = entry with { Path = Placeholder };
        }

        return entry;
    }

    private static byte[] NameRecord(TarEntryType type, string name)
    {
        const int Block = 512;

        var bytes = RawName.Encode(name);
        var record = new byte[Block + ((bytes.Length + Block - 1) / Block * Block)];
        void Put(int offset, string text) => Encoding.ASCII.GetBytes(text).CopyTo(record, offset);
        static string Octal(int number, int width) => System.Convert.ToString(number, 8).PadLeft(width, '0');

        // The header's name, size, type and magic. The checksum is computed with its own field filled with spaces.
        Put(0, "././@LongLink");
        Put(124, Octal(bytes.Length, 11));
        Put(156, $"{(char)type}");
        Put(257, "ustar  ");
        Put(148, new string(' ', 8));
        Put(148, Octal(record.Sum(one => one), 6) + '\0');
        bytes.CopyTo(record, Block);
        return record;
    }

    private static FileEntry Convert(TarEntry entry)
    {
        var kind = entry.EntryType switch
        {
            TarEntryType.RegularFile or TarEntryType.V7RegularFile => FileKind.File,
            TarEntryType.Directory => FileKind.Directory,
            TarEntryType.SymbolicLink => FileKind.SymbolicLink,
            TarEntryType.HardLink => FileKind.HardLink,
            _ => FileKind.Other,
        };
        return new FileEntry(entry.Name.TrimEnd('/'), kind, entry.Mode & Modes.Open)
        {
            Modified = entry.ModificationTime,
            Owner = new FileOwner(entry.Uid, entry.Gid),
            LinkTarget = kind is FileKind.SymbolicLink or FileKind.HardLink ? entry.LinkName : null,
            Length = kind == FileKind.File ? entry.Length : 0,
            Content = kind == FileKind.File ? entry.DataStream : null,
        };
    }

    private static GnuTarEntry Convert(FileEntry entry, DateTimeOffset now)
    {
        var type = entry.Kind switch
        {
            FileKind.File => TarEntryType.RegularFile,
            FileKind.Directory => TarEntryType.Directory,
            FileKind.SymbolicLink => TarEntryType.SymbolicLink,
            FileKind.HardLink => TarEntryType.HardLink,
            _ => throw new ArgumentException($"{entry.Path} is not a file, a folder or a link", nameof(entry)),
        };
        var modified = entry.Modified ?? now;
        var tarEntry = new GnuTarEntry(type, entry.Path)
        {
            Mode = entry.Mode,
            Uid = entry.Owner.User,
            Gid = entry.Owner.Group,
            ModificationTime = modified < DateTimeOffset.UnixEpoch ? DateTimeOffset.UnixEpoch : modified,
        };
        if (entry.LinkTarget is not null)
        {
            tarEntry.LinkName = entry.LinkTarget;
        }

        if (entry is { Content: not null, Length: > 0 })
        {
            tarEntry.DataStream = new KnownLengthStream(entry.Content, entry.Length);
        }

        return tarEntry;
    }
}
