using System.CommandLine;
using CsCheck;
using Mynah.Cli.Commands;

namespace Mynah.Cli.Tests.Commands;

public sealed class OptionValuesTests
{
    private readonly Option<string> _message = Options.Text("--message", "TEXT", "");
    private readonly Option<string[]> _env = Options.List("--env", "K=V", "");
    private readonly Option<bool> _json = Options.Flag("--json", "");

    [Fact]
    public void AnyValueInEitherForm_ArrivesAsTyped() =>
        Gen.OneOf("-", "--", "=", ":", "@", " ", "\"", "run", "--env=", "x", "\n").Array[0, 4].Check(
            500,
            parts =>
            {
                var value = string.Concat(parts);
                var parsed = Parse("run", "--message", value, $"--env={value}", "--json");

                Assert.Equal(value, parsed.GetValue(_message));
                Assert.Equal([value], parsed.GetValue(_env)!);
                Assert.True(parsed.GetValue(_json));
            });

    [Theory]
    [InlineData("run --message")]
    [InlineData("run --message a --message")]
    [InlineData("run --message --json")]
    public void NoValue_Refused(string line) => Assert.Equal(
        "--message needs a value: --message TEXT",
        Assert.Throws<InputException>(() => Parse(line.Split(' '))).Message);

    [Fact]
    public void GivenTwice_TheLaterCounts() =>
        Assert.Equal("--json", Parse("run", "--message", "a", "--message=--json").GetValue(_message));

    private ParseResult Parse(params string[] words)
    {
        var root = new RootCommand { new Command("run") { _message, _env, _json } };
        return root.Parse(OptionValues.Attach(root, words), new() { ResponseFileTokenReplacer = null });
    }
}
