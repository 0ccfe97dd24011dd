using System.Formats.Tar;
using Mynah.Runner.Archives;
using ZstdSharp;

namespace Mynah.Runner.Tests.Archives;

/// <summary>Archives that the runner would never write itself.</summary>
public sealed class ArchiverTests : IDisposable
{
    private readonly ArchiveRig _shelf = new() { Limits = new ArchiveLimits(MaxBytes: 100, MaxEntries: 5) };

    public void Dispose() => _shelf.Dispose();

    [Theory]
    [InlineData("inside the archive", "file ../escaped")]
    [InlineData("inside the archive", "file a/../../escaped")]
    [InlineData("inside the archive", "file ROOT/escaped")]
    [InlineData("inside the archive", "pipe a")]
    [InlineData("which is no folder", "link a ..", "file a/escaped")]
    [InlineData("which is no folder", "link a ROOT", "file a/b/escaped")]
    [InlineData("two entries", "link a ../escaped", "file a")]
    [InlineData("two entries", "file a/b", "link a ..")]
    [InlineData("not a file in the archive", "hard a ../in")]
    [InlineData("not a file in the archive", "link a ../in", "hard b a")]
    [InlineData("larger than the limit", "file a 60", "file b 60")]
    [InlineData("more files than the limit", "file a/b/c/d/e")]
    public async Task HostileEntry_NothingIsUnpacked(string message, params string[] entries)
    {
        var archive = Compress(Tar(["file harmless", .. entries]));

        var error = await Assert.ThrowsAsync<DamagedArchiveException>(() => UnpackAsync(archive));

        Assert.Contains(message, error.Message, StringComparison.Ordinal);
        Assert.Equal("in", _shelf.Shell("ls"));
    }

    [Fact]
    public async Task PathIsEndless_Refused()
    {
        var archive = Compress(Tar($"file {new string('x', 5000)}"));

        var error = await Assert.ThrowsAsync<DamagedArchiveException>(() => UnpackAsync(archive));

        Assert.Equal("a path is longer than the limit of 4096 characters", error.Message);
    }

    [Fact]
    public async Task HardLinksAndSetUserId_TakeNoRoomAndGiveNoRights()
    {
        await UnpackAsync(Compress(Tar("file a 100", "hard b a")));

        Assert.Equal("-rwxr-xr-x", _shelf.Shell("test out/a -ef out/b; ls -l out/b | cut -c-10"));
    }

    [Fact]
    public async Task CutAnywhere_Damaged()
    {
        var tar = Tar("file a 50", "link b a");
        var whole = Compress(tar);
        var cutFrames = Enumerable.Range(0, whole.Length).Select(length => whole[..length]);
        var cutTars = Enumerable.Range(0, tar.Length / 128 - 4).Select(blocks => Compress(tar[..(blocks * 128)]));

        foreach (var archive in cutFrames.Concat(cutTars))
        {
            await Assert.ThrowsAsync<DamagedArchiveException>(() => UnpackAsync(archive));
        }

        Assert.Equal("", _shelf.Restored());
    }

    [Theory]
    [InlineData('7')]
    [InlineData('S')]
    [InlineData('x')]
    [InlineData('L')]
    [InlineData('\u00ff')]
    public async Task AnyHeaderByteIsWrong_UnpackedOrDamagedButNoCrash(char wrong)
    {
        var damaged = 0;
        for (var index = 0; index < 345; index++)
        {
            var tar = Tar("file a 50");
            tar[index] = (byte)wrong;

            var error = await Record.ExceptionAsync(() => UnpackAsync(Compress(tar)));

            Assert.True(error is null or DamagedArchiveException, $"byte {index}: {error}");
            damaged += error is null ? 0 : 1;
        }

        Assert.NotEqual(0, damaged);
    }

    private static byte[] Compress(byte[] tar)
    {
        using var compressor = new Compressor();
        return compressor.Wrap(tar).ToArray();
    }

    private byte[] Tar(params string[] entries)
    {
        using var tar = new MemoryStream();
        using (var writer = new TarWriter(tar))
        {
            Array.ForEach(entries, entry => writer.WriteEntry(Parse(entry.Replace("ROOT", _shelf.Folder.Path))));
        }

        return tar.ToArray();
    }

    private static GnuTarEntry Parse(string entry) => entry.Split(' ') switch
    {
        ["link", var name, var target] => new(TarEntryType.SymbolicLink, name) { LinkName = target },
        ["hard", var name, var target] => new(TarEntryType.HardLink, name) { LinkName = target },
        ["pipe", var name] => new(TarEntryType.Fifo, name),
        var file => new(TarEntryType.RegularFile, file[1])
        {
            Mode = (UnixFileMode)0b110_111_101_101,
            DataStream = new MemoryStream(new byte[int.TryParse(file[^1], out var length) ? length : 0]),
        },
    };

    private Task<ArchiveSize> UnpackAsync(byte[] archive) => new Archiver(_shelf.Limits, _shelf.Clock).UnpackAsync(
        new MemoryStream(archive),
        _shelf.Target with { Overwrite = true },
        TestContext.Current.CancellationToken);
}
