using static Mynah.Jsonnet.Tests.Programs;

namespace Mynah.Jsonnet.Tests.Expressions;

public sealed class ExpressionTests
{
    [Theory]
    [InlineData("local a = b, b = 1; a", "1")]
    [InlineData("local x = 1; local f() = x; local x = 2; [f(), x]", "[1, 2]")]
    [InlineData("local f(a=b, b=1) = [a, b]; [f(), f(b=2), f(3)]", "[[1, 1], [2, 2], [3, 1]]")]
    [InlineData("(function(a, b) a)(1, error 'unused')", "1")]
    [InlineData("[error 'unused', 2][1]", "2")]
    [InlineData("[false && error 'unused', true || error 'unused']", "[false, true]")]
    [InlineData("if false then 1", "null")]
    [InlineData("[x * y for x in [1, 2, 3] if x != 2 for y in [x, 10]]", "[1, 10, 9, 30]")]
    [InlineData("[f() for f in [function() x for x in [1, 2]]]", "[1, 2]")]
    [InlineData("{ local v = k + k, [if k != 'b' then k]: v for k in ['a', 'b', 'c'] }", "{'a': 'aa', 'c': 'cc'}")]
    [InlineData("{ k:: 'a', o: { [self.k]: $.k } }", "{'o': {'a': 'a'}}")]
    [InlineData("local a = [0, 1, 2, 3]; [a[1:], a[:-3], a[::2], a[3:1], a[:3/2]]", "[[1,2,3],[0],[0,2],[],[0,1]]")]
    [InlineData("local f(n, sum) = if n == 0 then sum else f(n - 1, sum + 1) tailstrict; f(50000, 0)", "50000")]
    [InlineData("local f(n) = if n == 0 then 0 else 1 + f(n - 1); f(3000)", "3000")]
    public void Program_GivesItsValue(string source, string expected) => AssertGives(expected, source);

    [Theory]
    [InlineData("[1][1]", "index 1 is outside an array of length 1")]
    [InlineData("[1][0.5]", "whole number")]
    [InlineData("null.a", "cannot read field \"a\" of null")]
    [InlineData("[1][::0]", "step")]
    [InlineData("1(2)", "must be a function, not a number")]
    [InlineData("if 1 then 2", "must be a boolean, not a number")]
    [InlineData("[x for x in {}]", "must be an array, not an object")]
    [InlineData("{ [k]: 1 for k in ['a', 'a'] }", "field \"a\" is defined twice")]
    [InlineData("local f(a) = a; f()", "argument \"a\" of function <f> is missing")]
    [InlineData("local f(a) = a; f(1, 2)", "too many arguments")]
    [InlineData("local f(a) = a; f(1, a=2)", "given twice")]
    [InlineData("local f(a) = a; f(b=2)", "no parameter \"b\"")]
    [InlineData("local f(a) = 1; f(error 'strict') tailstrict", "strict")]
    [InlineData("assert 1 > 2 : { why: 1 }; 0", "{\"why\": 1}")]
    public void Mistake_Explained(string source, string message) => Assert.Contains(message, Error(source).Message);
}
