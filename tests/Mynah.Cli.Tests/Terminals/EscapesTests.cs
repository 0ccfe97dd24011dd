using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using CsCheck;
using Mynah.Cli.Terminals;

namespace Mynah.Cli.Tests.Terminals;

public sealed class EscapesTests
{
    [Theory]
    [InlineData("a\tb ° 世", "a\tb ° 世")]
    [InlineData("10%\r20%\r", "20%")]
    [InlineData("\e[2J\e[1;1Ha\e(B\e7", "a")]
    [InlineData("\e]0;title\aa", "a")]
    [InlineData("\e]8;;http://localhost\e\\link\e]8;;\e\\", "link")]
    [InlineData("a\u009b\u007f\bb", "ab")]
    [InlineData("a\e[3", "a")]
    [InlineData("\e[>4;2ma", "a")]
    [InlineData("\e[1;31mred", "\e[1;31mred\e[0m")]
    public void Line_LeftAsATerminalWouldShowIt(string line, string shown) =>
        Assert.Equal(shown, Clean(Encoding.UTF8.GetBytes(line), keepColour: true));

    [Fact]
    public void AnyBytes_NoControlButColourGetsThrough() =>
        Gen.Select(Gen.OneOf<byte>([.. "\e\e[[]m1;?\a\r\ba"u8, 0xc2, 0x9b, 0xb0]).Array[0, 16], Gen.Bool).Check(
            20_000,
            sample =>
            {
                var (bytes, keepColour) = sample;
                var shown = Clean(bytes, keepColour);
                var rest = keepColour ? Regex.Replace(shown, @"\e\[[0-9;:]*m", "") : shown;
                Assert.DoesNotContain(rest, char.IsControl);
            });

    private static string Clean(byte[] line, bool keepColour)
    {
        var output = new ArrayBufferWriter<byte>();
        Escapes.Clean(line, keepColour, output);
        return Encoding.UTF8.GetString(output.WrittenSpan);
    }
}
