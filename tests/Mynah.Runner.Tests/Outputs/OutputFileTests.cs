using System.Text;
using Mynah.Runner.Outputs;

namespace Mynah.Runner.Tests.Outputs;

public sealed class OutputFileTests
{
    [Theory]
    [InlineData("A=x=y <<z", "x=y <<z")]
    [InlineData("A=", "")]
    [InlineData("A=old\nA=new\n", "new")]
    [InlineData("\uFEFF# note\r\n\r\nA= spaced \r\n", " spaced ")]
    [InlineData("A<<END\none\nB=two\n\nEND\n", "one\nB=two\n")]
    [InlineData("A<<END\nEND", "")]
    public void WellFormed_Read(string text, string value) =>
        Assert.Equal(KeyValuePair.Create("A", value), Assert.Single(OutputFile.Parse(Encoding.UTF8.GetBytes(text))));

    [Theory]
    [InlineData("A=1\nhunter22", "line 2 of the output file: expected NAME=value")]
    [InlineData("=hunter22", "line 1 of the output file: expected NAME=value")]
    [InlineData("A<<END\nhunter22", "line 1 of the output file: the value of A has no closing line")]
    public void Malformed_RefusedWithoutShowingTheText(string text, string message)
    {
        var error = Assert.Throws<StepException>(() => OutputFile.Parse(Encoding.UTF8.GetBytes(text)));

        Assert.Equal(Fault.Step, error.Fault);
        Assert.StartsWith(message, error.Message, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter22", error.Message, StringComparison.Ordinal);
    }
}
