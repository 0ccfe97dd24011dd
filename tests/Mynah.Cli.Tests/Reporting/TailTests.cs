using System.Text;
using Mynah.Cli.Reporting;

namespace Mynah.Cli.Tests.Reporting;

public sealed class TailTests
{
    [Fact]
    public void LongProgressBar_ItsLastStateIsKept() =>
        Assert.Equal("failed at 99%", Kept(string.Concat(Enumerable.Repeat("10%\r", 500)) + "failed at 99%"));

    [Fact]
    public void LongLine_CutBetweenCharacters() => Assert.Matches("^世{166}…$", Kept(new string('世', 400)));

    private static string Kept(string line)
    {
        var tail = new Tail();
        tail.Add(Encoding.UTF8.GetBytes(line));
        return Assert.Single(tail.Show(keepColour: false));
    }
}
