using static Mynah.Jsonnet.Tests.Programs;

namespace Mynah.Jsonnet.Tests.Evaluation;

public sealed class OperatorsTests
{
    [Theory]
    [InlineData("[-7 % 3, 7.5 % 2, ~5, -8 >> 1, 1 << 40]", "[-1, 1.5, -6, -4, 1099511627776]")]
    [InlineData("['a' + 1, null + 'a', 'a' + [1, {}], [1] + [2]]", "['a1', 'nulla', 'a[1, { }]', [1, 2]]")]
    [InlineData("[{ a: [1], h:: 1 } == { a: [1] }, 1 == '1', [1] != [1, 2], 0 == -0]", "[true, false, true, true]")]
    [InlineData("[[1, 2] < [1, 3], [1] < [1, 0], 'b' >= 'ab', '😀' > '\\uffff']", "[true, true, true, true]")]
    [InlineData("['h' in { h:: 1 }, 'x' in {}]", "[true, false]")]
    public void Operands_GiveResult(string source, string expected) => AssertGives(expected, source);

    [Theory]
    [InlineData("1 / 0", "division by zero")]
    [InlineData("1 % 0", "division by zero")]
    [InlineData("1e308 * 10", "too large")]
    [InlineData("1e16 & 1", "53 bits")]
    [InlineData("3 << 62", "64 bits")]
    [InlineData("1 << -1", "negative")]
    [InlineData("[] + {}", "operator + does not work on an array and an object")]
    [InlineData("1 in 2", "operator in does not work")]
    [InlineData("!1", "operator ! does not work on a number")]
    [InlineData("1 < 'a'", "no order")]
    [InlineData("std.abs == std.abs", "functions")]
    public void WrongOperands_Explained(string source, string message) =>
        Assert.Contains(message, Error(source).Message);
}
