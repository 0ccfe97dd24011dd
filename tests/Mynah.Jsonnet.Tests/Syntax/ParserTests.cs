using static Mynah.Jsonnet.Tests.Programs;

namespace Mynah.Jsonnet.Tests.Syntax;

public sealed class ParserTests
{
    private const string Sample = """
        local f(a, b=2) = a * b, names = ['x', "y\u00e9", @'z'];
        assert f(1) == 2 : 'no';
        { base:: { n: 1.5e1 }, [names[0]]+: [f(i, b=3) for i in std.range(0, 4)[1::2] if i > 0],
          local k = $.base { n: super.n << 1 }, text::: |||
            %(n)05.1f
          ||| % k, o: { [n]: -1 for n in names }, /* end */ }
        """;

    [Theory]
    [InlineData("1 + 2 * 3 - 4 / 2", "5")]
    [InlineData("10 - 3 - 2", "5")]
    [InlineData("1 | 6 & 3 ^ 1 << 2", "7")]
    [InlineData("true || false && false", "true")]
    [InlineData("!true == false", "true")]
    [InlineData("-[2][0] * --3", "-6")]
    [InlineData("1 + if false then 1 else 2 * 3", "7")]
    [InlineData("2 * local x = 1; x + 1", "4")]
    [InlineData("{ a:-1, b+:[], 'c'::: 1, }", "{'a': -1, 'b': [], 'c': 1}")]
    [InlineData("[x, for x in [1]]", "[1]")]
    [InlineData("({ a: { b: 1 } } { c: 'b' in super.a, d: 'b' in super }) { a:: 0 }", "{'c': true, 'd': false}")]
    public void Expression_GroupsAsSpecified(string source, string expected) => AssertGives(expected, source);

    [Theory]
    [InlineData("", 1, "expected an expression, but found the end of the file")]
    [InlineData("{ a: 1 b: 2 }", 8, "expected \",\" or \"}\", but found \"b\"")]
    [InlineData("1 2", 3, "expected the end of the file")]
    [InlineData("{ a: 1, 'a': 2 }", 9, "defined twice")]
    [InlineData("{ a: : 1 }", 6, "expected an expression")]
    [InlineData("{ f(x)+: 1 }", 3, "method")]
    [InlineData("{ a: 1 for x in [] }", 1, "object comprehension")]
    [InlineData("[1, 2 for x in []]", 7, "expected an expression")]
    [InlineData("std.pow(x=1, 2)", 14, "cannot follow a named one")]
    [InlineData("import 'a' + 'b'", 1, "cannot be computed")]
    [InlineData("{ a: super }", 12, "after super")]
    [InlineData("if false then nope", 15, "unknown variable \"nope\"")]
    [InlineData("local a = 1, a = 2; a", 14, "declared twice")]
    [InlineData("{ [self.a]: 1 }", 4, "self cannot be used outside an object")]
    [InlineData("{ local k = 'a', [k]: 1 }", 19, "unknown variable")]
    public void BadSource_ReportedAtItsColumn(string source, int column, string message)
    {
        var error = Error(source);

        Assert.Contains(message, error.Message);
        Assert.Equal(column, error.Stack[0].Column);
    }

    [Fact]
    public void MutatedSource_GivesJsonOrAPlacedError()
    {
        var options = new JsonnetOptions { Budget = new JsonnetBudget(100_000, 300, 4_000_000) };
        Assert.Null(Run(Sample).Error);

        Mutations.Of(Sample, "{}[]()'\"\\|@:;,.$+-*/%<=!_0e \n\r\0é").Check(1500, mutated =>
        {
            var result = Run(mutated, options);

            Assert.NotEqual(result.Json is null, result.Error is null);
            Assert.DoesNotContain("unexpectedly", result.Error?.Message ?? "");
            Assert.All(result.Error?.Stack ?? [], frame => Assert.InRange(frame.Line, 1, mutated.Count('\n') + 1));
        });
    }
}
