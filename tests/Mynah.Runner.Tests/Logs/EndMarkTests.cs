using System.Text;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Tests.Logs;

public sealed class EndMarkTests
{
    [Fact]
    public void PrintedByAShell_GivesTheCode()
    {
        var mark = new EndMark();
        var printed = Tool.Run("/", "sh", "-c", $"printf work; code=137; {mark.Command("code")}; echo late");

        Assert.Equal("work\n", Filter(mark, printed));
        Assert.Equal(137, mark.ExitCode);
    }

    [Fact]
    public void SplitAnywhereAfterFalseStarts_FoundAndTheRestKept()
    {
        const int Length = 60;
        for (var first = 0; first <= Length; first++)
        {
            for (var second = first; second <= Length; second++)
            {
                var mark = new EndMark();
                var work = $"a\u0001b{TextOf(mark)[..9]}\u0001";
                var text = $"{work}{TextOf(mark)}42\n".PadRight(Length, '\u0001');

                Assert.Equal(work + "\n", Filter(mark, text[..first], text[first..second], text[second..]));
                Assert.Equal(42, mark.ExitCode);
            }
        }
    }

    [Fact]
    public void StreamEndsWithinTheMark_ThatWasOutput()
    {
        var mark = new EndMark();
        var text = "work" + TextOf(mark)[..^1];

        Assert.Equal(text + "\n", Filter(mark, text));
        Assert.Null(mark.ExitCode);
    }

    private static string TextOf(EndMark mark) => '\u0001' + mark.Command("code").Split(' ')[2];

    private static string Filter(EndMark mark, params string[] writes)
    {
        var record = new StepRecord();
        using (var channel = record.OpenLog().OpenChannel())
        {
            Array.ForEach(writes, text => mark.Filter(Encoding.UTF8.GetBytes(text), channel));
            mark.Flush(channel);
        }

        return record.Log;
    }
}
