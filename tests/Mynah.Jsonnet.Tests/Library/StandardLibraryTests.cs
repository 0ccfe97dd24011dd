using System.Text.Json;
using CsCheck;
using static Mynah.Jsonnet.Tests.Programs;

namespace Mynah.Jsonnet.Tests.Library;

public sealed class StandardLibraryTests
{
    [Theory]
    [InlineData("std.map(std.type, [null, 1, 'a', std])", "['null', 'number', 'string', 'object']")]
    [InlineData("std.map(std.length, ['é', [error 'x'], { a: 1, b:: 2 }, std.pow])", "[1, 1, 1, 2]")]
    [InlineData("[std.round(2.5), std.sign(-3), std.clamp(9, 1, 5), std.hypot(6, 8)]", "[3, -1, 5, 10]")]
    [InlineData("[std.mantissa(12), std.exponent(12), std.log2(8), std.avg([1, 2])]", "[0.75, 4, 3, 1.5]")]
    [InlineData("[std.isEven(-2), std.isOdd(-3), std.isDecimal(2), std.xor(true, true)]", "[true,true,false,false]")]
    [InlineData("[std.substr('mynah', 3, 9), std.substr('mynah', 0, 5 / 2)]", "['ah', 'my']")]
    [InlineData("[std.stripChars('😀a-😀', '-😀'), std.lstripChars('aba', 'a'), std.trim(' a\\n')]", "['a','ba','a']")]
    [InlineData("[std.asciiUpper('aéz{'), std.asciiLower('@AÉZ')]", "['AéZ{', '@aÉz']")]
    [InlineData("[std.splitLimit('a,b,c', ',', 1), std.splitLimitR('aaa', 'aa', 1)]", "[['a', 'b,c'], ['a', '']]")]
    [InlineData("[std.escapeStringDollars('$a'), std.escapeStringXml('<&')]", "['$$a', '&lt;&amp;']")]
    [InlineData("[std.parseInt('-12'), std.parseOctal('17'), std.parseHex('fF')]", "[-12, 15, 255]")]
    [InlineData("[std.base64('é'), std.base64([1, 2]), std.base64DecodeBytes('AQI=')]", "['6Q==', 'AQI=', [1, 2]]")]
    [InlineData("[std.encodeUTF8('é'), std.decodeUTF8([195, 169, 255])]", "[[195, 169], 'é\uFFFD']")]
    [InlineData("[f('abc')[:8] for f in [std.md5, std.sha1, std.sha256]]", "['90015098', 'a9993e36', 'ba7816bf']")]
    [InlineData("std.sha512('abc')[:8]", "'ddaf35a1'")]
    [InlineData("std.makeArray(3, function(i) if i == 2 then i else error 'unread')[2]", "2")]
    [InlineData("std.mapWithIndex(function(i, c) c + i, 'ab')", "['a0', 'b1']")]
    [InlineData("std.filterMap(std.isNumber, std.abs, [-1, 'a'])", "[1]")]
    [InlineData("std.flatMap(function(c) if c != 'b' then c + c, 'abc')", "'aacc'")]
    [InlineData("[f(function(a, b) a + b, ['1', '2'], '0') for f in [std.foldl, std.foldr]]", "['012', '120']")]
    [InlineData("[std.join([0], [[1], null, [2]]), std.deepJoin(['a', [['b']]])]", "[[1, 0, 2], 'ab']")]
    [InlineData("[std.repeat([1, 2], 2), std.range(2, 1), std.flattenDeepArray([[[1]], 2])]", "[[1,2,1,2],[],[1,2]]")]
    [InlineData("[std.remove([1, 2, 1], 1), std.removeAt([1], 5), std.find(1, [1, 2, 1])]", "[[2, 1], [1], [0, 2]]")]
    [InlineData("[f(['bb', 'a', 'cc', 'd'], std.length) for f in [std.minArray, std.maxArray]]", "['a', 'bb']")]
    [InlineData("std.setUnion(['a', 'bb'], ['cc', 'ddd'], std.length)", "['a', 'bb', 'ddd']")]
    [InlineData("[std.get({ a:: 1 }, 'a'), std.get({ a:: 1 }, 'a', 2, false), std.get({}, 'a')]", "[1, 2, null]")]
    [InlineData("std.objectKeysValuesAll({ a:: 1 })", "[{'key': 'a', 'value': 1}]")]
    [InlineData("std.mapWithKey(function(k, v) k + v, { a: 1, h:: 2 })", "{'a': 'a1'}")]
    [InlineData("std.mergePatch({ a: { b: 1, c: 2 } }, { a: { b: null } })", "{'a': {'c': 2}}")]
    [InlineData("std.mergePatch({ a: 1 }, { a: { b: null } })", "{'a': {}}")]
    [InlineData("std.prune({ a: [null, {}, 0], b: { c: [] }, d: '' })", "{'a': [0], 'd': ''}")]
    [InlineData("[std.native('f'), std.resolvePath('a/b', 'c'), std]", "[null, 'a/c', {}]")]
    public void Call_GivesResult(string source, string expected) => AssertGives(expected, source);

    [Theory]
    [InlineData("std.split(1, ',')", "argument \"str\" of std.split must be a string, not a number")]
    [InlineData("std.split('a', '')", "cannot be empty")]
    [InlineData("std.makeArray(-1, std.abs)", "cannot be negative")]
    [InlineData("std.join(',', [1])", "must be a string, not a number")]
    [InlineData("std.parseInt('1x')", "not a whole number: \"1x\"")]
    [InlineData("std.base64('😀')", "std.encodeUTF8")]
    [InlineData("std.base64Decode('a')", "not valid Base64")]
    [InlineData("std.sqrt(-1)", "not a number")]
    [InlineData("std.sort([1, 'a'])", "no order")]
    [InlineData("std.extVar('x')", "external variable \"x\" is not defined")]
    [InlineData("std.assertEqual('1', 1)", "\"1\" != 1")]
    public void BadCall_Explained(string source, string message) => Assert.Contains(message, Error(source).Message);

    [Fact]
    public void Sort_StableLikeOrderBy() =>
        Gen.Int[0, 99].Array[0, 40].Check(100, numbers => AssertGives(
            Literal(numbers.OrderBy(number => number % 7)), $"std.sort({Literal(numbers)}, function(n) n % 7)"));

    [Fact]
    public void SetFunctions_AgreeWithLinq() =>
        Gen.Select(Gen.Int[0, 9].Array[0, 8], Gen.Int[0, 9].Array[0, 8]).Check(100, sets =>
        {
            var (a, b) = sets;
            object[] expected = [a.Union(b).Order(), a.Intersect(b).Order(), a.Except(b).Order(), a.Contains(4)];

            AssertGives(Literal(expected), $"""
                local a = std.set({Literal(a)}), b = std.set({Literal(b)});
                [std.setUnion(a, b), std.setInter(a, b), std.setDiff(a, b), std.setMember(4, a)]
                """);
        });

    [Fact]
    public void TextSearch_AgreesWithTheRuntime() =>
        Gen.Select(Gen.String[Gen.Char["ab"], 0, 30], Gen.String[Gen.Char["ab"], 1, 5]).Check(200, texts =>
        {
            var (text, pattern) = texts;
            var starts = Enumerable.Range(0, text.Length).Where(i => text.AsSpan(i).StartsWith(pattern));
            object[] expected = [text.Split(pattern), text.Replace(pattern, "-"), starts];

            AssertGives(Literal(expected), $"""
                local t = '{text}', p = '{pattern}';
                [std.split(t, p), std.strReplace(t, p, '-'), std.findSubstr(p, t)]
                """);
        });

    [Fact]
    public void AnyFunctionOnAnyArguments_NeverFailsUnexpectedly()
    {
        var options = new JsonnetOptions { Budget = new JsonnetBudget(50_000, 200, 1_000_000) };
        var names = JsonSerializer.Deserialize<string[]>(Json("std.objectFieldsAll(std)"))!;
        var values = Gen.OneOf(
            "null", "true", "0", "-1", "2", "0.5", "1e308", "-1e308", "5e-324", "3e9", "''", "'a'", "'😀%s'", "[]",
            "[1, 2]", "['a', null]", "[[]]", "{}", "{ a: [{}] }", "function(x) x", "function(x, y) y");

        Gen.Select(Gen.OneOf(names), values.Array[1, 4]).Check(4000, call =>
        {
            var result = Run($"std.{call.Item1}({string.Join(", ", call.Item2)})", options);

            Assert.DoesNotContain("unexpectedly", result.Error?.Message ?? "");
        });
    }

    private static string Literal<T>(T value) => JsonSerializer.Serialize(value);
}
