using System.Text;
using Mynah.Kubernetes.Api;

namespace Mynah.Kubernetes.Tests.Api;

public sealed class LogReaderTests
{
    private static readonly byte[] Log =
        Encoding.ASCII.GetBytes(string.Concat(Enumerable.Range(0, 30_000).Select(line => $"{line}\n")));

    private readonly List<byte> _heard = [];
    private readonly LogReader _reader;
    private Range _file;
    private int _rotations;

    public LogReaderTests() => _reader = new LogReader(
        (_, _) => Task.FromResult<Stream>(new MemoryStream(Log[_file])),
        bytes =>
        {
            _heard.AddRange(bytes.Span);
            return true;
        },
        () => _rotations++);

    /// <summary>The numbers are pairs: the part of the log that the node has at each connection.</summary>
    [Theory]
    [InlineData(0, 0, 0, 1, 0, 1, 0, 4095, 0, 4097, 0, 70_000, 0, 160_000)]
    [InlineData(0, 100_000, 0, 50, 0, 160_000)]
    [InlineData(0, 100_000, 20_000, 120_000, 20_000, 130_000, 20_000, 160_000)]
    [InlineData(0, 100_000, 99_000, 100_000, 99_000, 160_000)]
    public async Task ConnectionsThatDrop_AndFilesThatRotate_GiveEachByteOnce(params int[] files)
    {
        foreach (var file in files.Chunk(2))
        {
            await ReadAsync(file[0]..file[1]);
        }

        Assert.Equal(Log[..160_000], _heard);
        Assert.Equal(files.Chunk(2).DistinctBy(file => file[0]).Count() - 1, _rotations);
    }

    [Fact]
    public async Task FileRotatedAwayUnread_IsToldOnce_AndTheRestFollows()
    {
        await ReadAsync(..6000);
        await ReadAsync(9000..10_000);
        await ReadAsync(9000..20_000);

        Assert.Equal([.. Log[..6000], .. Log[9000..20_000]], _heard);
        Assert.Equal(1, _rotations);
    }

    private Task ReadAsync(Range file)
    {
        _file = file;
        return _reader.ReadAsync(follow: true, CancellationToken.None);
    }
}
