using static Mynah.Jsonnet.Tests.Programs;

namespace Mynah.Jsonnet.Tests.Syntax;

public sealed class LexerTests
{
    [Theory]
    [InlineData(@"'a\tb\u00e9\/\''", "a\tbé/'")]
    [InlineData(@"'\ud83d\ude00'", "😀")]
    [InlineData(@"@'c:\it''s'", @"c:\it's")]
    [InlineData("@\"\"\"a\"\"\"", "\"a\"")]
    [InlineData("|||\n\n  a\n    b\n\n  c\n|||", "\na\n  b\n\nc\n")]
    [InlineData("|||-\n\ta\n\tb\n|||", "a\nb")]
    [InlineData("|||\r\n  a\r\n\r\n  b\r\n|||\r\n", "a\r\n\r\nb\r\n")]
    [InlineData("|||-\r\n  a\r\n|||", "a")]
    [InlineData("\uFEFF// note\r\n'a' # more", "a")]
    [InlineData("'a'+/* and */|||\n b\n|||", "ab\n")]
    public void StringLiteral_HasItsValue(string source, string expected) => Assert.Equal(expected, Text(source));

    [Fact]
    public void Numbers_TakeSeparatorsAndExponents() =>
        AssertGives("[1000, 0.25, 250, 0]", "[1_000, 25E-2, 2.5e+2, 0]");

    [Theory]
    [InlineData("1 + 'abc", 5, "no closing quote")]
    [InlineData("'abc\\", 1, "no closing quote")]
    [InlineData(@"'a\q'", 3, "unknown escape")]
    [InlineData(@"'\u12'", 2, "four hexadecimal digits")]
    [InlineData(@"'\ud83d'", 2, "surrogate")]
    [InlineData("1 /* x", 3, "no closing */")]
    [InlineData("1.", 3, "digit")]
    [InlineData("1__0", 3, "digit")]
    [InlineData("007", 1, "leading zero")]
    [InlineData("1e999", 1, "too large")]
    [InlineData("1 ? 2", 3, "unexpected character \"?\"")]
    [InlineData("||| a", 1, "new line")]
    [InlineData("|||\n  a\n", 1, "no closing |||")]
    public void BadToken_ReportedAtItsColumn(string source, int column, string message)
    {
        var error = Error(source);

        Assert.Contains(message, error.Message);
        Assert.Equal((1, column), (error.Stack[0].Line, error.Stack[0].Column));
    }
}
