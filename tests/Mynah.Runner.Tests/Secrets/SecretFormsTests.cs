using System.Text;

namespace Mynah.Runner.Tests.Secrets;

public sealed class SecretFormsTests
{
    private const string Odd = "p\"a/ss <wö'rd>";

    [Theory]
    [InlineData(Odd)]
    [InlineData("p\\\"a/ss <wö'rd>")]
    [InlineData("p\\\"a/ss \\u003cwö'rd\\u003e")]
    [InlineData("p\\\"a/ss <w\\u00f6'rd>")]
    [InlineData("p%22a%2Fss%20%3Cw%C3%B6%27rd%3E")]
    [InlineData("p%22a%2Fss+%3Cw%C3%B6%27rd%3E")]
    [InlineData("p\"a/ss <wö'\\''rd>")]
    public void QuotedOrEscaped_Masked(string form) => Assert.Equal("[********]", Mask(Odd, $"[{form}]"));

    [Theory]
    [InlineData("")]
    [InlineData("\n")]
    public void Base64_Masked(string end) => Assert.Equal("********", Mask(Odd, Base64(Odd + end)));

    [Theory]
    [InlineData("me:")]
    [InlineData("ada:")]
    [InlineData("user:")]
    public void Base64BehindAUsersName_Masked(string user) =>
        Assert.Matches(@"^[^*]{4,8}\*{8}[^*]{0,4}$", Mask(Odd, Base64(user + Odd)));

    [Fact]
    public void Base64InWrappedLines_EachMasked()
    {
        var secret = string.Concat(Enumerable.Range(1000, 30));
        var wrapped = string.Join('\n', Base64(secret).Chunk(76).Select(line => new string(line)));

        Assert.Equal("********\n********\n********", Mask(secret, wrapped));
    }

    [Theory]
    [InlineData("{\n  first line\n}", "********\n********\n********")]
    [InlineData("{\r\n  first line\r\n}", "********\r\n********\r\n********")]
    [InlineData("{ first line }", "{ ******** }")]
    public void SeveralLines_MaskedWholeAndByTheLongLine(string text, string expected) =>
        Assert.Equal(expected, Mask("{\n  first line\n}\n", text));

    [Theory]
    [InlineData("")]
    [InlineData(" abc\n")]
    public void ThreeBytesOrFewer_NotMasked(string secret) => Assert.Equal("x abc\n", Mask(secret, "x abc\n"));

    private static string Base64(string text) => Convert.ToBase64String(Encoding.UTF8.GetBytes(text));

    private static string Mask(string secret, string text) => new StepRecord().OpenLog(secret).Mask(text);
}
