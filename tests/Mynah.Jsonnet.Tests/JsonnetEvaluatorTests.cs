using static Mynah.Jsonnet.Tests.Programs;

namespace Mynah.Jsonnet.Tests;

public sealed class JsonnetEvaluatorTests
{
    [Fact]
    public void ExternalVariables_AreStringsOrLazyCode()
    {
        var options = new JsonnetOptions
        {
            ExternalVariables =
            [
                new("text", "old", false), new("text", "1 + 1", false), new("code", "1 + 1", true),
                new("unused", "][", true),
            ],
        };

        AssertGives("['1 + 1', 2]", "[std.extVar('text'), std.extVar('code')]", options);
    }

    [Fact]
    public void TopLevelFunction_GetsArgumentsByName()
    {
        var options = new JsonnetOptions
        {
            TopLevelArguments = [new("b", "old", false), new("b", "x", false), new("a", "{ n: 1 }", true)],
        };

        AssertGives("[1, 'x', 3]", "function(a, b, c=3) [a.n, b, c]", options);
        AssertGives("7", "7", options);
    }

    [Fact]
    public void BrokenArgumentCode_ReportedUnderItsName()
    {
        var error = Error("function(ctx) ctx", new JsonnetOptions { TopLevelArguments = [new("ctx", "{", true)] });

        Assert.Equal("<top-level-arg:ctx>", error.Stack[0].File);
    }

    [Fact]
    public void Trace_GivesFileLineAndMessageOnce()
    {
        List<string> lines = [];

        AssertGives("2", "\nlocal x = std.trace('here', 1); x + x", new JsonnetOptions { Trace = lines.Add });

        Assert.Equal(["TRACE: main.jsonnet:2 here"], lines);
    }

    [Fact]
    public void CallbackThrows_Reported()
    {
        var error = Error("import 'a'", new JsonnetOptions { Import = (_, _) => throw new IOException("disk gone") });

        Assert.Contains("disk gone", error.Message);
    }

    [Fact]
    public void ConcurrentEvaluations_KeepTheirOwnVariables() =>
        Parallel.For(0, 16, i => AssertGives(
            $"'{i}'", "std.toString(std.extVar('n'))", new() { ExternalVariables = [new("n", $"{i}", true)] }));
}
