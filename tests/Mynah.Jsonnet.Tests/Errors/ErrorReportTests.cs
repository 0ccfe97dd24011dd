using static Mynah.Jsonnet.Tests.Programs;

namespace Mynah.Jsonnet.Tests.Errors;

public sealed class ErrorReportTests
{
    [Fact]
    public void ErrorInFunction_StackLeadsOutThroughCallAndField()
    {
        var error = Error("""
            local check(n) =
              if n > 1 then error 'too big' else n;
            {
              runs: [check(2)],
            }
            """);

        Assert.Equal("too big", error.Message);
        Assert.Equal(new JsonnetFrame("main.jsonnet", 2, 17, "function <check>"), error.Stack[0]);
        Assert.Equal(new JsonnetFrame("main.jsonnet", 4, 10, "field \"runs\""), error.Stack[1]);
    }

    [Fact]
    public void FunctionInOutput_PointsAtItsField()
    {
        var error = Error("{\n  a: 1,\n  f(x): x,\n}");

        Assert.Contains("function", error.Message);
        Assert.Equal(3, error.Stack[0].Line);
    }

    [Fact]
    public void LongStack_KeepsBothEnds()
    {
        var error = Error("local f(n) =\n if n == 0 then error 'x'\n else f(n - 1);\nf(200)");

        Assert.Equal(20, error.Stack.Count);
        Assert.Equal(2, error.Stack[0].Line);
        Assert.Equal(4, error.Stack[^1].Line);
    }

    [Fact]
    public void HugeMessage_Shortened() =>
        Assert.InRange(Error("error std.repeat('x', 100000)").Message.Length, 1000, 5000);

    [Fact]
    public void Column_CountsCodePoints() => Assert.Equal(7, Error("['😀', nope]").Stack[0].Column);
}
