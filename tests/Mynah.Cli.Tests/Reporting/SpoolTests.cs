using System.Buffers;
using CsCheck;
using Mynah.Cli.Reporting;

namespace Mynah.Cli.Tests.Reporting;

public sealed class SpoolTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    [Fact]
    public void AnyAddsAndTakes_TheBytesComeOutInOrder() =>
        Gen.Select(Gen.OneOf(Gen.Int[0, 9], Gen.Int[0, 1_500_000]), Gen.Bool).Array[1, 8].Check(
            30,
            moves =>
            {
                using var spool = new Spool(_folder.Path);
                var (added, taken, piece) = (new MemoryStream(), new MemoryStream(), new ArrayBufferWriter<byte>());
                var random = new Random(1);
                foreach (var (index, (size, takes)) in moves.Index())
                {
                    var bytes = new byte[size];
                    random.NextBytes(bytes);
                    spool.Add(bytes);
                    added.Write(bytes);
                    for (var once = takes; once || (index == moves.Length - 1 && !spool.IsEmpty); once = false)
                    {
                        spool.Take(ref piece);
                        taken.Write(piece.WrittenSpan);
                    }
                }

                Assert.True(added.ToArray().AsSpan().SequenceEqual(taken.ToArray()));
            });

    [Fact]
    public void MuchAdded_LittleInMemoryAndNoFileWithAName()
    {
        using var spool = new Spool(_folder.Path);
        var chunk = new byte[64 << 10];
        var before = GC.GetAllocatedBytesForCurrentThread();

        for (var count = 0; count < 512; count++)
        {
            spool.Add(chunk);
        }

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8 << 20);
        Assert.Empty(Directory.GetFiles(_folder.Path));
    }

    public void Dispose() => _folder.Dispose();
}
