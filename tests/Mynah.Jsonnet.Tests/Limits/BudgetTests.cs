using static Mynah.Jsonnet.Tests.Programs;

namespace Mynah.Jsonnet.Tests.Limits;

public sealed class BudgetTests
{
    private const string Definitions = """
        local times(n, f, start) = std.foldl(function(value, i) f(value), std.range(1, n), start),
              often(f) = times(2000, function(sum) sum + std.length([f()][0]), 0),
              shared = times(60, function(value) { a: value, b: value }, 1),
              text = std.repeat('a', 100000), numbers = std.range(1, 20000);

        """;

    // A tenth of the default, so that the many ways to spend it all are quick to try.
    private static readonly JsonnetOptions Small = new() { Budget = new JsonnetBudget(2_000_000, 10_000, 25_000_000) };

    [Theory]
    [InlineData("local f(n) = if n == 0 then 1 else f(n - 1) + f(n - 1); f(80)")]
    [InlineData("local f(n) = f(n + 1) tailstrict; f(0)")]
    [InlineData("local f(n) = 1 + f(n); f(0)")]
    [InlineData("local x = x; x")]
    [InlineData("{ a: self.b, b: self.a }")]
    [InlineData("std.range(0, 1e9)")]
    [InlineData("std.range(1e300, 1e301)")]
    [InlineData("std.makeArray(1e9, std.abs)")]
    [InlineData("std.repeat('ab', 1e9)")]
    [InlineData("std.repeat([1, 2], 1e300)")]
    [InlineData("'%999999999d' % 1")]
    [InlineData("'%.99999999999999999999f' % 1")]
    [InlineData("'%0*d' % [1e300, 1]")]
    [InlineData("times(99, function(s) s + s, 'a')")]
    [InlineData("times(99, function(a) a + a, [1])")]
    [InlineData("times(99, function(o) o + o, { a: 1 })")]
    [InlineData("times(20000, function(o) o { a+: 1 }, {})")]
    [InlineData("times(20000, function(a) std.map(std.abs, a), [1])")]
    [InlineData("times(20000, function(o) std.mergePatch(o, {}), { a: 1 })")]
    [InlineData("[0 for x in numbers for y in numbers if false]")]
    [InlineData("local a = [a]; a == a")]
    [InlineData("local a = [a]; a < a")]
    [InlineData("local a = [a]; a")]
    [InlineData("local a = [a]; std.flattenDeepArray(a)")]
    [InlineData("local a = ['a', a]; std.manifestXmlJsonml(a)")]
    [InlineData("shared")]
    [InlineData("shared == shared")]
    [InlineData("std.prune(shared)")]
    [InlineData("std.manifestYamlDoc(shared)")]
    [InlineData("std.manifestToml(shared)")]
    [InlineData("std.parseJson(std.repeat('[', 100000))")]
    [InlineData("std.parseYaml(std.repeat('[', 100000))")]
    [InlineData("std.parseYaml('- &a 1\\n' + std.repeat('- &b [*a, *a]\\n- &a [*b, *b]\\n', 30))")]
    [InlineData("often(function() std.findSubstr('ab', text))")]
    [InlineData("often(function() std.stripChars(text, 'a'))")]
    [InlineData("often(function() std.md5(text))")]
    [InlineData("often(function() std.sort(numbers))")]
    [InlineData("often(function() std.find(0, numbers))")]
    [InlineData("often(function() std.trace('again', ''))")]
    public void HostileProgram_StoppedAtALimit(string source) => AssertStopped(Definitions + source, Small);

    [Theory]
    [InlineData("", "[", "")]
    [InlineData("", "{ a: ", "")]
    [InlineData("", "-", "1")]
    [InlineData("", "local a = 1; ", "a")]
    [InlineData("1", " + 1", "")]
    [InlineData("{}", ".a", "")]
    [InlineData("[1", " for x in [1]", "]")]
    public void DeepSource_StoppedAtALimit(string start, string repeated, string end) =>
        AssertStopped(start + string.Concat(Enumerable.Repeat(repeated, 12_000)) + end, Small);

    [Fact]
    public void DepthBeyondTheThreadsStack_StoppedAtALimit()
    {
        var options = new JsonnetOptions { Budget = new JsonnetBudget(long.MaxValue, int.MaxValue, long.MaxValue) };

        Assert.Contains("limit of the stack", Error("local x = x; x", options).Message);
    }

    [Theory]
    [InlineData(500, 1000, 1_000_000, "500 steps")]
    [InlineData(100_000, 50, 1_000_000, "50 levels")]
    [InlineData(100_000, 1000, 15_000, "15000 bytes")]
    public void OnePartOfTheBudgetSpent_NamedInTheMessage(long steps, int depth, long bytes, string expected)
    {
        var options = new JsonnetOptions { Budget = new JsonnetBudget(steps, depth, bytes) };

        Assert.Contains(expected, Error("local f(n) = if n == 0 then 0 else f(n - 1); f(100)", options).Message);
    }

    [Fact]
    public void SameProgram_StoppedAtTheSamePlace()
    {
        const string Source = "local f(n) = if n == 0 then 'a' else f(n - 1) + std.type(f(n - 1)); f(40)";

        Assert.Equal(Error(Source, Small).Stack, Error(Source, Small).Stack);
    }

    [Fact]
    public void LargeConfig_FitsATenthOfTheDefault()
    {
        var json = Json(
            """
            local task(i) = { name: 'test %d' % i, env: { N: '' + i }, steps: [{ run: s } for s in ['a', 'b']] };
            { tasks: [task(i) { env+: { CI: 'true' } } for i in std.range(1, 1000)] }
            """,
            Small);

        Assert.Contains("\"test 1000\"", json);
    }

    private static void AssertStopped(string source, JsonnetOptions options)
    {
        var error = Error(source, options);

        Assert.Contains("limit", error.Message);
        Assert.Equal("main.jsonnet", error.Stack[0].File);
        Assert.InRange(error.Stack[0].Line, 1, source.Count('\n') + 1);
    }
}
