using System.Text;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;

namespace Mynah.Pipelines.Tests.Files;

public sealed class TextDecoderTests
{
    [Theory]
    [InlineData("utf-8", false)]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("utf-32BE", true)]
    public void AnyUnicodeEncodingAndLineEnd_SameText(string name, bool withMark)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. withMark ? encoding.GetPreamble() : [], .. encoding.GetBytes("a: café\r\nb: 😀\rc\n")];

        Assert.Equal("a: café\nb: 😀\nc\n", TextDecoder.Decode("f", bytes, new DiagnosticBag())?.Text);
    }

    [Fact]
    public void Latin1_RefusedAtTheByte()
    {
        var diagnostics = new DiagnosticBag();

        Assert.Null(TextDecoder.Decode("f", Encoding.Latin1.GetBytes("a: 1\r\nb: café\n"), diagnostics));

        var error = Assert.Single(diagnostics.ToList());
        Assert.Equal("f:2:7", error.Span.ToString());
        Assert.Contains("0xE9", error.Message);
        Assert.Equal("save the file as UTF-8", error.Hint);
    }

    [Fact]
    public void Utf16CutShort_Refused()
    {
        var diagnostics = new DiagnosticBag();

        Assert.Null(TextDecoder.Decode("f", [0xFF, 0xFE, 0x61, 0x00, 0x62], diagnostics));
        Assert.Contains("UTF-16", Assert.Single(diagnostics.ToList()).Message);
    }
}
