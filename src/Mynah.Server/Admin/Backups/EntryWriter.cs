using System.Formats.Tar;

namespace Mynah.Server.Admin.Backups;

/// <summary>Adds files to a backup.</summary>
/// <param name="tar">The backup's tar stream.</param>
/// <param name="spool">Buffers an entry, because tar needs the length before the content.</param>
/// <param name="time">The modification time of every entry.</param>
internal sealed class EntryWriter(TarWriter tar, Stream spool, DateTimeOffset time)
{
    public long Count { get; private set; }

    public async Task AddAsync(string name, Stream content, CancellationToken cancel)
    {
        var entry = new PaxTarEntry(TarEntryType.RegularFile, name)
        {
            DataStream = content,
            Mode = BackupFormat.OwnerOnly,
            ModificationTime = time,
        };
        await tar.WriteEntryAsync(entry, cancel);
        Count++;
    }

    public async Task AddAsync(string name, byte[] content, CancellationToken cancel)
    {
        using var stream = new MemoryStream(content);
        await AddAsync(name, stream, cancel);
    }

    public async Task AddAsync(string name, Func<Stream, Task> write, CancellationToken cancel)
    {
        spool.SetLength(0);
        await write(spool);
        spool.Position = 0;
        await AddAsync(name, spool, cancel);
    }
}
