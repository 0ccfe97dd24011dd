using CsCheck;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Expressions;
using Mynah.Pipelines.Tests.Patterns;

namespace Mynah.Pipelines.Tests.Expressions;

public sealed class ExpressionTests
{
    private static readonly Dictionary<string, string> Variables = new()
    {
        ["BRANCH"] = "release/1.2",
        ["NUMBER"] = "17",
        ["LABELS"] = "bug,deploy",
        ["FILES"] = """["docs/a.md", "src/b.go"]""",
        ["META"] = """{"user": {"name": "ada"}, "size": 3, "none": null}""",
        ["odd name"] = "x",
    };

    [Theory]
    [InlineData("""BRANCH == "release/1.2" && UNSET == '' and BRANCH != `main`""")]
    [InlineData("UNSET != true && !(0 == UNSET) && UNSET != nil")]
    [InlineData("true || false && false")]
    [InlineData("!(true or false) == false")]
    [InlineData("not (BRANCH contains 'x') and BRANCH not contains 'x'")]
    [InlineData("BRANCH startsWith 'rel' && BRANCH endsWith '.2' && BRANCH not startsWith 'x'")]
    [InlineData(@"BRANCH matches `\d\.\d$` && BRANCH matches 'rel' + 'ease' && BRANCH not matches '^x'")]
    [InlineData("BRANCH in ['main', 'release/1.2',] && 'x' not in [] && 'a' in {a: 1} && 2.0 in 1..3")]
    [InlineData("'B' < 'a' && '10' < '9' && '\\uFFFD' < '😀' && 'a' <= 'ab'")]
    [InlineData("1 < int(NUMBER) <= 17 && !(3 > 2 > 2)")]
    [InlineData("1 + 2 * 3 == 7 && 7 - 2 - 1 == 4 && 7 / 2 == 3.5 && -7 % 3 == -1")]
    [InlineData("2 ** 3 ^ 2 == 512 && -2 ** 2 == -4 && 1 / 0 > 1e300")]
    [InlineData("0x1F + 0o7 + 0b11 + 1_000 == 1041 && .5 == 5e-1 && 010 == 10")]
    [InlineData("9007199254740993 != 9007199254740992")]
    [InlineData("""'\x41\u00e9\101\n\'' == "AéA\012'" """)]
    [InlineData("(false ? 1 : true ? 2 : 3) == 2 && (false ?: true)")]
    [InlineData("if false { false } else if true { true } else { false }")]
    [InlineData("let a = 2; let b = a * a; (let a = 5; a) + a + b == 11")]
    [InlineData("true /* and */ && // false\n true")]
    [InlineData("[1, [2]] == [1.0, [2]] && {a: 1, 'b': nil} == {b: nil, a: 1} && [1] != [1, 2] && BRANCH != nil")]
    [InlineData("[1, 2, 3][-1] == 3 && (1..5)[1:-1] == [2, 3, 4] && (1..3)[5:] == [] && 3..1 == []")]
    [InlineData("BRANCH[:3] == 'rel' && 'é/x'[indexOf('é/x', '/'):] == '/x'")]
    [InlineData("fromJSON(META).user.name == 'ada' && fromJSON(META)['size'] == 3 && fromJSON(META).absent == nil")]
    [InlineData("(fromJSON(META).none?.a.b ?? 'unset') == 'unset' && fromJSON(META)?.user?.['name'] == 'ada'")]
    [InlineData("fromJSON(META).size != '3' && 'x' not in fromJSON('null')")]
    [InlineData("fromJSON(META).absent not contains 'x' && fromJSON(META).absent not in {a: 1}")]
    [InlineData("$env['odd name'] == 'x' && $env.NUMBER == NUMBER")]
    [InlineData("LABELS | upper() | split(',') | any(# == 'BUG')")]
    [InlineData("LABELS | split(',') | len() == 2")]
    [InlineData("false && int('x') == 1 || true || int('x') == 1")]
    [InlineData("'NUMBER' in $env && 'UNSET' not in $env && len($env) == 6 && any(keys($env), # == 'LABELS')")]
    [InlineData("$env?.['NUMBER'] == '17' && $env.UNSET != true && (get($env, 'UNSET') ?? 'x') == 'x'")]
    [InlineData("let all = $env; all.UNSET == '' && all['NUMBER'] == '17'")]
    [InlineData("false; (1; 2) == 2 && ::len('a') == 1 && all([1], {false; true});")]
    [InlineData(@"'\u{1F600}' == '😀' && `a``b` == 'a`b' && b'é\xff' == b'\xc3\xa9\377' && len(b'é') == 2")]
    [InlineData("{('a') + 'b': 1}.ab == 1 && (1..9)[fromJSON(META).size] == 4 && 1..fromJSON(META).size == 1..3")]
    [InlineData("fromJSON(META).absent not matches 'x'")]
    public void Operators_GiveTrue(string text) => Assert.True(Evaluate(text).Value);

    [Theory]
    [InlineData("len('é😀') == 2 && len([1]) == 1 && len({}) == 0")]
    [InlineData("int('-5') == -5 && int(2.9) == 2 && float('1.5') == 1.5 && type(1 / 1) == 'float'")]
    [InlineData("string(1.0) + string(2.5) + string(true) + string([1, nil]) == '12.5true[1 <nil>]'")]
    [InlineData("string(1e6) == '1e+06' && string(0.00001) == '1e-05' && string({b: 1, a: 2}) == 'map[a:2 b:1]'")]
    [InlineData("lower('ÀB') == 'àb' && trim(' a\\n') == 'a'")]
    [InlineData("trim('_-a_', '-_') == 'a' && trim(' a', '') == ' a'")]
    [InlineData("trimPrefix('vv1', 'v') == 'v1' && trimSuffix('a.go', '.c') == 'a.go'")]
    [InlineData("hasPrefix(BRANCH, 'rel') && hasSuffix(BRANCH, '2') && lastIndexOf('abab', 'a') == 2")]
    [InlineData("split('a,b,', ',') == ['a', 'b', ''] && split('a,b,c', ',', 2) == ['a', 'b,c']")]
    [InlineData("split('', ',') == [''] && split('a😀', '') == ['a', '😀']")]
    [InlineData("splitAfter('a,b', ',') == ['a,', 'b']")]
    [InlineData("replace('aaa', 'a', 'b') == 'bbb' && replace('aaa', 'a', '', 2) == 'a'")]
    [InlineData("replace('ab', '', '-') == '-a-b-' && replace('ab', '', '-', 2) == '-a-b'")]
    [InlineData("replace('', '', '-') == '-'")]
    [InlineData("repeat('ab', 2) == 'abab' && join(['a', 'b'], '-') == 'a-b' && join([]) == ''")]
    [InlineData("toBase64('é') == 'w6k=' && fromBase64('w6k=') == 'é'")]
    [InlineData("any(fromJSON(FILES), # endsWith '.go') && !all(fromJSON(FILES), {# startsWith 'docs/'})")]
    [InlineData("all([], false) && none([], true) && one(1..3, # == 2) && !one(1..3, # > 1)")]
    [InlineData("filter(1..6, # % 2 == 0) == [2, 4, 6] && map(['a', 'b'], #index) == [0, 1]")]
    [InlineData("map([{n: 1}, {n: 2}], .n) == [1, 2] && count(1..5, # > 2) == 3 && count([true, false]) == 1")]
    [InlineData("all(1..3, {let x = #; any(2..4, # == x + 1) && # == x})")]
    [InlineData("find(1..4, # > 2) == 3 && findLast(1..4, # > 2) == 4 && find(1..4, false) == nil")]
    [InlineData("findIndex(1..4, # > 2) == 2 && findLastIndex(1..4, # < 3) == 1")]
    [InlineData("sum(1..4) == 10 && sum(1..2, # / 2) == 1.5 && reduce(1..4, #acc * #) == 24 && reduce([], #, 7) == 7")]
    [InlineData("first([]) == nil && last(1..3) == 3 && get([1], 5) == nil && take(1..5, 2) == [1, 2]")]
    [InlineData("reverse(1..2) == [2, 1] && concat([1], [2], []) == 1..2 && flatten([1, [[2]]]) == 1..2")]
    [InlineData("uniq([1, 2, 1]) == 1..2 && sort([2, 1.5]) == [1.5, 2] && sort(['a', 'b'], 'desc') == ['b', 'a']")]
    [InlineData("keys({b: 1, a: 2}) == ['a', 'b'] && values({b: 1, a: 2}) == [2, 1]")]
    [InlineData("min(3, [1, 2]) == 1 && max(1, 2.5) == 2.5 && abs(-2) == 2 && abs(-1.5) == 1.5")]
    [InlineData("ceil(1.2) == 2 && floor(-1.2) == -2 && round(2.5) == 3")]
    [InlineData("trimPrefix('  a') == ' a' && trimSuffix('a ') == 'a' && float('-Inf') < -1e300 && max([]) == nil")]
    [InlineData("mean(1, [2, 6]) == 3 && mean([]) == 0 && median([3, 1, 9]) == 3 && median(1..4) == 2.5")]
    [InlineData("groupBy(1..5, # % 2)[1] == [1, 3, 5] && groupBy(1..5, # > 9)[true] == [] && 0 in groupBy([2], 0)")]
    [InlineData("sortBy(['bb', 'a', 'cc'], len(#)) == ['a', 'bb', 'cc'] && sortBy(1..3, #, 'desc') == [3, 2, 1]")]
    [InlineData("toPairs({b: 1, a: 2}) == [['a', 2], ['b', 1]] && fromPairs([['a', 1], [2, 3]])[2] == 3")]
    [InlineData(@"toJSON({b: [1.5], a: '<'}) == '{\n  ""a"": ""\\u003c"",\n  ""b"": [\n    1.5\n  ]\n}'")]
    [InlineData("bitand(6, 3) == 2 && bitor(6, 3) == 7 && bitxor(6, 3) == 5 && bitnand(6, 3) == 4 && bitnot(0) == -1")]
    [InlineData("bitshl(1, 4) == 16 && bitshl(1, 64) == 0 && bitshr(-8, 99) == -1 && bitushr(-1, 63) == 1")]
    public void Functions_GiveTrue(string text) => Assert.True(Evaluate(text).Value);

    [Theory]
    [InlineData("", "expected a value", 0)]
    [InlineData("BRANCH == 'main' &&", "the expression ends", 19)]
    [InlineData("BRANCH = 'main'", "compare with \"==\"", 7)]
    [InlineData("(true", "expected \")\"", 5)]
    [InlineData("[1 2] == []", "expected \",\"", 3)]
    [InlineData("'a == BRANCH", "never closed", 0)]
    [InlineData("true /* x", "never closed", 5)]
    [InlineData(@"BRANCH matches '\d'", "escape", 16)]
    [InlineData("BRANCH matches '('", "regular expression", 15)]
    [InlineData("1x == 1", "not a number", 0)]
    [InlineData("9223372036854775808 > 0", "not a number", 0)]
    [InlineData("false && NUMBER > 5", "int(...)", 16)]
    [InlineData("lower(NUMBER) == 17", "string and int", 14)]
    [InlineData("'a' in BRANCH", "use contains", 4)]
    [InlineData("not BRANCH contains 'x'", "needs bool, not string", 4)]
    [InlineData("BRANCH", "needs bool, not string", 0)]
    [InlineData("BRANCH.name == ''", "needs map", 0)]
    [InlineData("1.5 % 2 == 0", "float and int", 4)]
    [InlineData("nope(1)", "no function", 0)]
    [InlineData("lower() == ''", "takes 1 argument", 0)]
    [InlineData("lower(1) == ''", "needs string", 6)]
    [InlineData("any([1], 'x')", "needs bool", 9)]
    [InlineData("any([1])", "takes 2 arguments", 0)]
    [InlineData("# == 1", "predicate", 0)]
    public void Mistake_RefusedBeforeItRuns(string text, string reason, int offset)
    {
        var problem = Expression.Parse(text).Problem;

        Assert.Contains(reason, problem?.Message);
        Assert.Equal(offset, problem?.Offset);
    }

    [Theory]
    [InlineData("int(BRANCH) > 1", "not a whole number")]
    [InlineData("NUMBER == 17", "int(...)")]
    [InlineData("true != BRANCH", "in quotes")]
    [InlineData("int(UNSET) > 1", "empty")]
    [InlineData("fromJSON(BRANCH) == 1", "not JSON")]
    [InlineData("fromJSON(META).size", "needs bool, not float")]
    [InlineData("fromJSON(META).size > 'a'", "float and string")]
    [InlineData("fromJSON(META).none.a == 1", "not nil")]
    [InlineData("[1][1] == 1", "outside")]
    [InlineData("1 % 0 == 0", "zero")]
    [InlineData("BRANCH matches BRANCH + '('", "regular expression")]
    [InlineData("join([1]) == ''", "not a string")]
    [InlineData("sort([1, 'a']) == []", "all numbers")]
    [InlineData("reduce([], #) == 1", "empty")]
    [InlineData("sortBy([1, 2], [#]) == []", "all numbers")]
    [InlineData("groupBy([1], [#]) == {}", "key of a map")]
    [InlineData("fromPairs([[1]]) == {}", "not a pair")]
    [InlineData("bitshl(1, -1) == 0", "negative")]
    public void WrongValue_RefusedWhenItRuns(string text, string reason) =>
        Assert.Contains(reason, Evaluate(text).Problem?.Message);

    [Theory]
    [InlineData("len(0..9223372036854775807) > 0")]
    [InlineData("let r = 1..2000; all(r, all(r, true))")]
    [InlineData("repeat('ab', 9223372036854775807) == ''")]
    [InlineData("reduce(1..99, #acc + #acc, 'x') == ''")]
    [InlineData("reduce(1..99, concat(#acc, #acc), [1]) == []")]
    [InlineData("reduce(1..9, replace(#acc, 'x', #acc), 'xx') == ''")]
    [InlineData("let wide = reduce(1..60, [#acc, #acc], 1); wide == wide")]
    [InlineData("string(reduce(1..60, [#acc, #acc], 1)) == ''")]
    [InlineData("flatten(reduce(1..100000, [#acc], 1)) == []")]
    [InlineData("let s = repeat('a', 1000000); s contains s[:500000] + 'b'")]
    [InlineData("any(1..1000, 'a' matches string(#))")]
    [InlineData("repeat('a', 1000000) matches 'a{1000}b'")]
    [InlineData("toJSON(reduce(1..60, [#acc, #acc], 1)) == ''")]
    [InlineData("reduce(1..99, toJSON(#acc), '\"') == ''")]
    [InlineData("let r = 1..100000; all(r, median(r) > 0)")]
    [InlineData("all(1..99, len(groupBy(1..50000, # * 4294967297)) > 0)")]
    [InlineData("all(1..100000, len(toPairs($env)) > 0)")]
    [InlineData("now().Format(repeat('2', 2000000)) == ''")]
    [InlineData("now().AddDate(9223372036854775807, 9223372036854775807, 0).Year() > 0")]
    public void Runaway_StoppedAtTheLimit(string text) => Assert.Contains("limit", Evaluate(text).Problem?.Message);

    [Theory]
    [InlineData("(", 1000)]
    [InlineData("!", 1000)]
    [InlineData("[", 1000)]
    [InlineData("{", 1000)]
    [InlineData("2**", 1000)]
    [InlineData("1+", 1000)]
    [InlineData("if true {1} else ", 500)]
    [InlineData(" ", 20_000)]
    public void TooDeepOrTooLong_RefusedWithTheLimit(string piece, int count) =>
        Assert.Contains("limit", Expression.Parse(string.Concat(Enumerable.Repeat(piece, count))).Problem?.Message);

    [Fact]
    public void IntegerArithmetic_AgreesWithCSharp() =>
        Gen.Select(Gen.Long[-999, 999], Gen.Long[-999, 999], Gen.Long[1, 999]).ForAll(numbers =>
        {
            var (a, b, c) = numbers;
            Assert.True(Evaluate($"{a} - {b} * {c} + {a} % {c} == {a - (b * c) + (a % c)}").Value);
            Assert.Equal(a < b || (b <= c && a != c), Evaluate($"{a} < {b} or {b} <= {c} and {a} != {c}").Value);
        }, count: 500);

    [Fact]
    public void AnyText_IsRefusedInPlaceOrIsTheOppositeOfItsNegation()
    {
        var texts = Samples.Joined(
            7, "true", "1", "'a'", "[1]", "nil", "BRANCH", "(", ")", "[", "]", "{", "}", " == ", " in ", " not ", "&&",
            "<", "+", "-", "..", "??", "?", ":", ".", "?.", ",", "|", "#", "any(", "len(", "fromJSON(META)", "'", "e",
            "now()", "duration('1h')", ".Hour()", ".Month()", "$env", "*", "b", "::");
        texts.ForAll(text =>
        {
            if (Expression.Parse(text).Problem is { } problem)
            {
                Assert.InRange(problem.Offset ?? -1, 0, text.Length);
            }
            else if (Evaluate(text).IsGood(out var truth, out _))
            {
                Assert.Equal(!truth, Evaluate($"!({text})").Value);
            }
        }, count: 5000);
    }

    internal static Parsed<bool> Evaluate(string text)
    {
        var now = new DateTimeOffset(2025, 7, 4, 22, 30, 15, TimeSpan.Zero);
        var context = new ExpressionContext(name => Variables.GetValueOrDefault(name, ""), Variables.Keys, now);
        return Expression.Parse(text).IsGood(out var expression, out var problem)
            ? expression.Evaluate(context, out _)
            : problem;
    }
}
