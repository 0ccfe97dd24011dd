using static Mynah.Jsonnet.Tests.Programs;

namespace Mynah.Jsonnet.Tests.Objects;

public sealed class ObjectValueTests
{
    [Theory]
    [InlineData("{ a: 1, b: self.a } { a: 2 }", "{'a': 2, 'b': 2}")]
    [InlineData("local o = { a: 1, b: self.a }; [o.b, o { a: 2 }.b, o.b]", "[1, 2, 1]")]
    [InlineData("{ a: 1 } + ({ a: super.a + 1 } + { a: super.a * 10 })", "{'a': 20}")]
    [InlineData("local m = { a+: [1] }; m + m + m", "{'a': [1, 1, 1]}")]
    [InlineData("{ a: { x: 1 } } { a+: { y: self.x } }", "{'a': {'x': 1, 'y': 1}}")]
    [InlineData("{ a: [0] } + { [k]+: [1] for k in ['a', 'b'] }", "{'a': [0, 1], 'b': [1]}")]
    [InlineData("{ a:: 1, b:: 1, c: 1 } { a: 2, b::: 2, c:: 2 }", "{'b': 2}")]
    [InlineData("{ local twice = self.a * 2, a: 1, b: twice } { a: 4 }", "{'a': 4, 'b': 8}")]
    [InlineData("{ assert self.a > 1, a: 1 } { a: 2 }", "{'a': 2}")]
    [InlineData("std.objectRemoveKey({ a: 1 } { b: super.a, h:: 1 }, 'a')", "{'b': 1}")]
    [InlineData("{ a: 0 } + std.objectRemoveKey({ a:: 1 }, 'a')", "{'a': 0}")]
    [InlineData("std.objectRemoveKey({ a:: [1] }, 'a') { a+: [2] }", "{'a': [2]}")]
    public void Layers_Combine(string source, string expected) => AssertGives(expected, source);

    [Theory]
    [InlineData("{}.a", "the object has no field \"a\"")]
    [InlineData("{ a: super.a }", "super has no field \"a\"")]
    [InlineData("{ assert false }", "assertion failed")]
    [InlineData("({ assert self.a == 1 : 'changed', a: 1, b: 1 } { a: 2 }).b", "changed")]
    [InlineData("std.objectRemoveKey({ a: 1, b: self.a }, 'a')", "no field \"a\"")]
    public void BrokenObject_Explained(string source, string message) =>
        Assert.Contains(message, Error(source).Message);

    [Fact]
    public void FieldsReadTwice_ComputedOnce() =>
        AssertGives(
            "1125899906842624",
            "std.foldl(function(o, i) o { n: super.n + super.n }, std.range(1, 50), { n: 1 }).n");

    [Fact]
    public void ManyObjectsAddedInALoop_FitTheBudget() =>
        AssertGives("30000", "std.length(std.foldl(function(o, i) o { ['k' + i]: i }, std.range(1, 30000), {}))");
}
