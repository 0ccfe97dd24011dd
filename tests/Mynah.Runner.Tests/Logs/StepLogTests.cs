using System.Text;

namespace Mynah.Runner.Tests.Logs;

public sealed class StepLogTests
{
    private readonly StepRecord _record = new();

    [Fact]
    public void AnotherStreamCutsIn_SecretAndLineStayWhole()
    {
        var log = _record.OpenLog("hunter22");
        using (var output = log.OpenChannel())
        using (var errors = log.OpenChannel())
        {
            output.Write("is hunt"u8);
            errors.Write("oops\n"u8);
            output.Write("er22 it\nno end"u8);
        }

        Assert.Equal("oops\nis ******** it\nno end\n", _record.Log);
    }

    [Fact]
    public void CommandMarksSplitAnywhere_RemovedAndOnlyTheirLinesAreCommands()
    {
        for (var size = 1; size < 200; size++)
        {
            var record = new StepRecord();
            var log = record.OpenLog("hunter22", "+ echo");
            var mark = log.CommandMark!.Text;
            var text = $"{mark}+ one hunter22\n+ diff\n\u0002\u0002x\n{mark}+ two\nhunt{mark}+ three\n\u0002";
            using (var channel = log.OpenChannel())
            {
                foreach (var part in Encoding.UTF8.GetBytes(text).Chunk(size))
                {
                    channel.Write(part);
                }
            }

            Assert.Equal("+ one ********\n+ diff\n\u0002\u0002x\n+ two\nhunt+ three\n\u0002\n", record.Log);
            Assert.Equal(["+ one ********", "+ two"], record.Commands);
        }
    }

    [Fact]
    public void EndlessLine_PassedOnBeforeItEndsAndStillMasked()
    {
        var filler = new string('x', 100_000);
        using var channel = _record.OpenLog("hunter22").OpenChannel();

        channel.Write(Encoding.UTF8.GetBytes(filler + "hunt"));
        Assert.Equal(filler, _record.Log);

        channel.Write("er22\n"u8);
        Assert.Equal(filler + "********\n", _record.Log);
    }

    [Fact]
    public void NoteAndProgress_MaskedAndOnALineOfTheirOwn()
    {
        var log = _record.OpenLog("hunter22");
        using var channel = log.OpenChannel();

        channel.Write("50%\r"u8);
        log.Note("key hunter22");
        log.Progress("with hunter22");

        Assert.Equal("50%\r\nkey ********\n", _record.Log);
        Assert.Equal(["with ********"], _record.Progress);
    }
}
