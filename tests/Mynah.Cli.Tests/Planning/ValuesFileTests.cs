using System.Text;
using Mynah.Cli.Planning;

namespace Mynah.Cli.Tests.Planning;

public sealed class ValuesFileTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    [Theory]
    [InlineData("pin: 0012\nkey: |-\n  a=é\n  😀\n")]
    [InlineData("{\n\t\"pin\": \"0012\",\n\t\"key\": \"a=\\u00e9\\n\\ud83d\\ude00\"\n}")]
    [InlineData("# note\npin=0012\nkey=\"a=é\n😀\"")]
    public void AnyFormAsAnyEditorSavesIt_SameValues(string text)
    {
        Encoding[] encodings = [new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode];
        foreach (var encoding in encodings)
        {
            File.WriteAllText(_folder["values"], text.Replace("\n", "\r\n"), encoding);

            Assert.Equal([new("pin", "0012"), new("key", "a=é\n😀")], ValuesFile.Read(_folder["values"]));
        }
    }

    [Theory]
    [InlineData("")]
    [InlineData("# nothing yet\n")]
    public void Empty_NoValues(string text) => Assert.Empty(ValuesFile.Read(_folder.Write("values", text)));

    [Theory]
    [InlineData("plum")]
    [InlineData("- plum")]
    [InlineData("a: *plum")]
    [InlineData("a: &plum")]
    [InlineData("a: !plum")]
    [InlineData("a: !!int plum")]
    [InlineData("a: @plum")]
    [InlineData("a: {plum}")]
    [InlineData("a: \"plum")]
    [InlineData("a: \"\\plum\"")]
    [InlineData("a: plum: plum")]
    [InlineData("plum: [x]")]
    [InlineData("plum: 1\nplum: 2")]
    [InlineData("{\"a\": \"plum\" \"b\"}")]
    [InlineData("a=b\nplum")]
    [InlineData("a=b\nplum=\"")]
    [InlineData("a=plumé")]
    public void Broken_RefusedWithAPlaceAndNoWordOfIt(string text)
    {
        File.WriteAllText(_folder["values"], text, Encoding.Latin1);

        var message = Assert.Throws<InputException>(() => ValuesFile.Read(_folder["values"])).Message;

        Assert.Matches(@"values:\d+:\d+: error: ", message);
        Assert.DoesNotMatch("lum|E9", message.Replace(_folder.Path, ""));
    }

    [Fact]
    public void Absent_Refused() => Assert.EndsWith(
        "there is no such file",
        Assert.Throws<InputException>(() => ValuesFile.Read(_folder["values"])).Message);

    public void Dispose() => _folder.Dispose();
}
