using System.Collections.Concurrent;
using System.Text;
using CsCheck;
using Mynah.Cli.Reporting;

namespace Mynah.Cli.Tests.Reporting;

public sealed class StdoutWriterTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();
    private readonly ConcurrentQueue<string> _received = new();

    private string Received => string.Concat(_received);

    [Fact]
    public void AnyWritesAndHolds_AllArrivesInOrderAndNothingDuringAHold() =>
        Gen.Select(Gen.String[Gen.Char.AlphaNumeric, 0, 5], Gen.Bool).Array[0, 20].Check(
            100,
            moves =>
            {
                _received.Clear();
                var sent = "";
                using var stdout = new StdoutWriter(_folder.Path, Receive, CancellationToken.None);
                foreach (var (text, holds) in moves)
                {
                    if (holds)
                    {
                        stdout.Hold();
                    }

                    stdout.Write(Encoding.ASCII.GetBytes(text));
                    Thread.Yield();
                    Assert.True(!holds || sent == Received);
                    sent += text;
                    stdout.Resume();
                }

                stdout.Close();
                Assert.Equal(sent, Received);
            });

    [Fact]
    public void ReaderStalls_WritingDoesNotWait()
    {
        var reads = new TaskCompletionSource();
        using var stdout =
            new StdoutWriter(_folder.Path, bytes => ReceiveAfter(reads.Task, bytes), CancellationToken.None);
        var chunk = new string('x', 1 << 20);

        for (var count = 0; count < 4; count++)
        {
            stdout.Write(Encoding.ASCII.GetBytes(chunk));
        }

        reads.SetResult();
        stdout.Close();
        Assert.Equal(4 * chunk.Length, Received.Length);
    }

    [Fact]
    public void WriteFails_CloseThrows()
    {
        using var stdout = new StdoutWriter(_folder.Path, _ => throw new IOException("full"), CancellationToken.None);

        stdout.Write("a"u8);

        Assert.Equal("full", Assert.Throws<IOException>(stdout.Close).Message);
    }

    public void Dispose() => _folder.Dispose();

    private void Receive(ReadOnlyMemory<byte> bytes) => _received.Enqueue(Encoding.ASCII.GetString(bytes.Span));

    private void ReceiveAfter(Task wait, ReadOnlyMemory<byte> bytes)
    {
        wait.Wait();
        Receive(bytes);
    }
}
