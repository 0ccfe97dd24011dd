using CsCheck;
using Mynah.Pipelines.Quantities;
using Mynah.Pipelines.Tests.Patterns;

namespace Mynah.Pipelines.Tests.Quantities;

public sealed class ByteSizeTests
{
    [Theory]
    [InlineData("0", 0)]
    [InlineData("+1048576", 1_048_576)]
    [InlineData("2k", 2000)]
    [InlineData("2Ki", 2048)]
    [InlineData("1.5Gi", 1_610_612_736)]
    [InlineData(".5M", 500_000)]
    [InlineData("1E", 1_000_000_000_000_000_000)]
    [InlineData("12e6", 12_000_000)]
    [InlineData("15E-1", 2)]
    [InlineData("100m", 1)]
    public void Quantity_ReadAndRoundedUp(string text, long bytes) => Assert.Equal(bytes, ByteSize.Parse(text).Value);

    [Theory]
    [InlineData("")]
    [InlineData("Mi")]
    [InlineData("-1")]
    [InlineData("1K")]
    [InlineData("1ki")]
    [InlineData("1GB")]
    [InlineData("1 Gi")]
    [InlineData("1.2.3")]
    [InlineData("1e")]
    [InlineData("1e999999999")]
    public void OtherSyntax_Refused(string text) =>
        Assert.Contains("not a size", ByteSize.Parse(text).Problem?.Message);

    [Theory]
    [InlineData("8Ei")]
    [InlineData("1e100")]
    public void BeyondALong_RefusedWithTheLimit(string text) =>
        Assert.Contains("limit", ByteSize.Parse(text).Problem?.Message);

    [Fact]
    public void Suffix_Multiplies() => Gen.Long[0, 1_000_000].ForAll(count =>
    {
        Assert.Equal(count << 30, ByteSize.Parse($"{count}Gi").Value);
        Assert.Equal(count * 1000, ByteSize.Parse($"{count}k").Value);
    });

    [Fact]
    public void AnyText_IsRefusedOrNotNegative() =>
        Samples.Joined(6, "0", "9", "99999", ".", "e", "E", "i", "M", "-", "+").ForAll(text =>
            Assert.True(!ByteSize.Parse(text).IsGood(out var bytes, out _) || bytes >= 0));
}
