using CsCheck;
using Mynah.Cli.Planning;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;

namespace Mynah.Cli.Tests.Planning;

public sealed class DotEnvTests
{
    private static readonly Gen<string> Awkward = Gen.String[Gen.Char["ab=# \t\n\"'\\$né"], 0, 20];

    [Theory]
    [InlineData("A=b=c", "b=c")]
    [InlineData("  export\tA = b c  ", "b c")]
    [InlineData("A=", "")]
    [InlineData("A=b#c # note", "b#c")]
    [InlineData("A=$HOME", "$HOME")]
    [InlineData("A=\"b # c\\n\\\"\\d\" # note", "b # c\n\"\\d")]
    [InlineData("A='b\\n'", "b\\n")]
    [InlineData("# note\n\nA=\"b\r\nC=d\"\n", "b\nC=d")]
    public void Line_GivesItsValue(string text, string value) => Assert.Equal([new("A", value)], Parse(text, out _));

    [Theory]
    [InlineData("A=b\nwords", 2)]
    [InlineData("A=b\n=c", 2)]
    [InlineData("A=\"b\nC=d", 1)]
    [InlineData("A='b'c", 1)]
    public void BrokenLine_Reported(string text, int line)
    {
        Parse(text, out var problems);

        Assert.Equal(line, Assert.Single(problems).Span.Line);
    }

    [Fact]
    public void AnyValuesInDoubleQuotes_ReadBack() => Awkward.Array[1, 4].Check(
        2000,
        values =>
        {
            var lines = values.Select(value => $"A=\"{value.Replace(@"\", @"\\").Replace("\"", "\\\"")}\"");

            Assert.Equal(values, Parse(string.Join('\n', lines), out _).Select(pair => pair.Value));
        });

    [Fact]
    public void AnyText_GivesAValueOrAnError() => Awkward.Check(
        5000,
        text => Assert.NotEqual(0, Parse("A=" + text, out var problems).Count + problems.Count));

    private static List<KeyValuePair<string, string>> Parse(string text, out IReadOnlyList<Diagnostic> problems)
    {
        var diagnostics = new DiagnosticBag();
        var values = DotEnv.Parse(new TextFile(".env", text), diagnostics);
        problems = diagnostics.ToList();
        return values;
    }
}
