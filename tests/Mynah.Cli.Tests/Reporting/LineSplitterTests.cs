using System.Text;
using CsCheck;
using Mynah.Cli.Reporting;

namespace Mynah.Cli.Tests.Reporting;

public sealed class LineSplitterTests : IDisposable
{
    private static readonly Gen<string> Text = Gen.String[Gen.Char["ab\r\n"], 0, 30];

    private readonly TemporaryFolder _folder = new();

    [Fact]
    public void AnyTextCutAnywhere_SameLines() => Gen.Select(Text, Gen.Int[1, 8]).Check(
        2000,
        sample =>
        {
            var (text, size) = sample;
            var expected = text.Split('\n').SkipLast(text is "" or [.., '\n'] ? 1 : 0);

            Assert.Equal(expected.Select(line => line.EndsWith('\r') ? line[..^1] : line), Cut(text, size, out _));
        });

    [Theory]
    [InlineData(2 << 20)]
    [InlineData((2 << 20) + 12345)]
    public void LongLine_ComesInPiecesThatMakeItWhole(int length)
    {
        var line = string.Concat(Enumerable.Range(0, length).Select(index => (char)('a' + (index % 23))));

        Assert.Equal([line, "next"], Cut($"{line}\r\nnext", 50_000, out var longest));
        Assert.InRange(longest, 1, 1 << 20);
    }

    [Fact]
    public void LineWithoutAnEnd_IsUnfinished()
    {
        using var lines = new LineSplitter(_folder.Path, _ => { });

        lines.Write("done\n50%"u8);

        Assert.Equal("50%"u8, lines.Unfinished);
    }

    public void Dispose() => _folder.Dispose();

    private List<string> Cut(string text, int size, out int longestPiece)
    {
        var (whole, open, longest) = (new List<string>(), new StringBuilder(), 0);
        void Receive(Line line)
        {
            Assert.Equal(open.Length == 0, line.IsStart);
            longest = Math.Max(longest, line.Text.Length);
            open.Append(Encoding.ASCII.GetString(line.Text));
            if (line.IsEnd)
            {
                whole.Add(open.ToString());
                open.Clear();
            }
        }

        using (var lines = new LineSplitter(_folder.Path, Receive))
        {
            foreach (var chunk in Encoding.ASCII.GetBytes(text).Chunk(size))
            {
                lines.Write(chunk);
            }
        }

        longestPiece = longest;
        return whole;
    }
}
