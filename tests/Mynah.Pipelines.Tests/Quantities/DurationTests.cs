using CsCheck;
using Mynah.Pipelines.Quantities;
using Mynah.Pipelines.Tests.Patterns;

namespace Mynah.Pipelines.Tests.Quantities;

public sealed class DurationTests
{
    [Theory]
    [InlineData("0", 0)]
    [InlineData("90s", 90_000)]
    [InlineData("1h30m", 5_400_000)]
    [InlineData("1.5h", 5_400_000)]
    [InlineData("+.5s", 500)]
    [InlineData("2.s", 2000)]
    [InlineData("-1m1ms", -60_001)]
    [InlineData("1000us1000µs1000000ns", 3)]
    public void GoSyntax_Read(string text, long milliseconds) =>
        Assert.Equal(TimeSpan.FromMilliseconds(milliseconds), Duration.Parse(text).Value);

    [Fact]
    public void LessThanATick_IsNotZero() => Assert.Equal(TimeSpan.FromTicks(1), Duration.Parse("1ns").Value);

    [Theory]
    [InlineData("")]
    [InlineData("-")]
    [InlineData("90")]
    [InlineData("s")]
    [InlineData(".s")]
    [InlineData("1d")]
    [InlineData("1H")]
    [InlineData("1h 30m")]
    [InlineData("1.2.3s")]
    [InlineData("1e3s")]
    public void OtherSyntax_Refused(string text) =>
        Assert.Contains("not a duration", Duration.Parse(text).Problem?.Message);

    [Theory]
    [InlineData("2562048h")]
    [InlineData("2562047h2562047h")]
    [InlineData("99999999999999999999999999h")]
    public void BeyondGo_RefusedWithTheLimit(string text) =>
        Assert.Contains("limit", Duration.Parse(text).Problem?.Message);

    [Fact]
    public void Parts_AddUp() => Gen.Select(Gen.Int[0, 9999], Gen.Int[0, 9999], Gen.Int[0, 9999]).ForAll(parts =>
        Assert.Equal(
            new TimeSpan(parts.Item1, parts.Item2, parts.Item3),
            Duration.Parse($"{parts.Item1}h{parts.Item2}m{parts.Item3}s").Value));

    [Fact]
    public void AnyText_IsRefusedOrHasAnOpposite() =>
        Samples.Joined(8, "0", "9", "99999", ".", "h", "m", "s", "n", " ").ForAll(text => Assert.Equal(
            Duration.Parse(text).IsGood(out var length, out _) ? -length : (TimeSpan?)null,
            Duration.Parse($"-{text}").IsGood(out var opposite, out _) ? opposite : null));
}
