using CsCheck;
using Mynah.Pipelines.Patterns;

namespace Mynah.Pipelines.Tests.Patterns;

public sealed class Re2PatternTests
{
    [Theory]
    [InlineData(@"v\d+", "release-v12-rc", "v١")]
    [InlineData(@"^\w+$", "a_1", "é")]
    [InlineData(@"^\W$", "é", "_")]
    [InlineData(@"\s", "\f", "\v\u00A0")]
    [InlineData(@"\bfix\b", "éfixé", "prefix")]
    [InlineData("^main$", "main", "main\n")]
    [InlineData(@"main\z", "main", "main\n")]
    [InlineData("(?m)^b$", "a\nb\nc", "ab")]
    [InlineData("^a.b$", "a😀b", "a\nb")]
    [InlineData("(?s)^a.b$", "a\nb", "a😀😀b")]
    [InlineData("^[😀-😂]{2}$", "😁😂", "😁😃")]
    [InlineData("(?i)été", "ÉTÉ", "ete")]
    [InlineData("(?i)^[^k]$", "x", "\u212A")]
    [InlineData("a(?i)b(?-i)c", "aBc", "aBC")]
    [InlineData("(?i:a)b", "Ab", "AB")]
    [InlineData("^((?i)a|b)c$", "Bc", "BC")]
    [InlineData("^[[:digit:][:upper:]]+$", "A1", "a1")]
    [InlineData("^[[:^alpha:]]$", "é", "a")]
    [InlineData(@"^[^\D3]$", "4", "3")]
    [InlineData("^[]a-]+$", "]-a", "b")]
    [InlineData("^[a-z-[b]]$", "b]", "c")]
    [InlineData(@"(?P<major>\d+)\.(?<minor>\d+)", "1.2", "1-2")]
    [InlineData(@"^\Q1.0+*\E+$", "1.0+**", "1x0")]
    [InlineData(@"\Qa(b", "a(b", "ab")]
    [InlineData(@"^\p{Lu}\pL\PL\p{^N}$", "Éa1x", "éa1x")]
    [InlineData(@"\x41\x{1F600}\101\0\-", "A😀A\0-", "A")]
    [InlineData("^a{,2}$", "a{,2}", "a")]
    [InlineData("^a{2,3}?$", "aaa", "aaaa")]
    [InlineData("(?U)^a+ #b$", "aa #b", "aa")]
    [InlineData(@"x|[^\x00-\x{10FFFF}]", "x", "\uFFFF")]
    public void Pattern_MatchesOneTextAndNotTheOther(string pattern, string matched, string unmatched)
    {
        var regex = Re2Pattern.Parse(pattern).Value;

        Assert.True(regex.IsMatch(matched));
        Assert.False(regex.IsMatch(unmatched));
    }

    [Theory]
    [InlineData("a(?=b)", "lookahead")]
    [InlineData("(?<!a)b", "lookbehind")]
    [InlineData(@"(a)\1", "backreferences")]
    [InlineData("(?>a)", "flags")]
    [InlineData("(?x)a", "flags")]
    [InlineData("(?i-)a", "flags")]
    [InlineData("(?P<a-b>x)", "name")]
    [InlineData("a++", "nothing to repeat")]
    [InlineData("*.go", "nothing to repeat")]
    [InlineData("a|{2}", "nothing to repeat")]
    [InlineData("a{3,2}", "greater")]
    [InlineData(@"a\Z", "not an escape")]
    [InlineData(@"\u0041", "not an escape")]
    [InlineData(@"[\b]", "not an escape")]
    [InlineData(@"\x{110000}", "hexadecimal")]
    [InlineData("[z-a]", "backwards")]
    [InlineData("[[:word2:]]", "no class")]
    [InlineData(@"\p{Nope}", "category")]
    [InlineData("[a", "never closed")]
    [InlineData("(a", "never closed")]
    [InlineData("a)", "closes nothing")]
    [InlineData("a\\", "escapes nothing")]
    [InlineData("a{1001}", "limit")]
    [InlineData("(a{40}){40}", "limit")]
    [InlineData("(abcdefgh){1000}", "limit")]
    public void NotRe2_RefusedWithTheReason(string pattern, string reason) =>
        Assert.Contains(reason, Re2Pattern.Parse(pattern).Problem?.Message);

    [Fact]
    public void TooLongOrTooDeep_RefusedWithTheLimit()
    {
        Assert.Contains("limit", Re2Pattern.Parse(new string('|', 5000)).Problem?.Message);
        Assert.Contains("limit", Re2Pattern.Parse(string.Concat(Enumerable.Repeat(@"\pL", 99))).Problem?.Message);
        Assert.Contains("limit", Re2Pattern.Parse(new string('(', 500) + new string(')', 500)).Problem?.Message);
    }

    [Theory]
    [InlineData("^(a+)+$")]
    [InlineData("(((a?){2,5}b?){2,6}){2,20}$x")]
    [InlineData("^((a*)*|(|a))*$")]
    public void PatternThatWouldBacktrackForEver_IsDecided(string pattern) =>
        Assert.False(Re2Pattern.Parse(pattern).Value.IsMatch(new string('a', 1000) + "!"));

    [Fact]
    public void Counts_BoundTheLength() => Gen.Select(Gen.Int[0, 4], Gen.Int[0, 3], Gen.Int[0, 8]).ForAll(sample =>
    {
        var (least, more, count) = sample;
        var text = string.Concat(Enumerable.Repeat("ab", count));
        Assert.Equal(count >= least, Re2Pattern.Parse($"^(x|ab|y){{{least},}}$").Value.IsMatch(text));
        Assert.Equal(
            count >= least && count <= least + more,
            Re2Pattern.Parse($"^(ab){{{least},{least + more}}}$").Value.IsMatch(text));
    }, count: 300);

    [Fact]
    public void QuotedText_MatchesWhereItOccurs()
    {
        var texts = Samples.Joined(4, "a", ".", "*", "(", "[", "$", "\n", "é", "😀", "😁");
        Gen.Select(texts, texts).ForAll(pair => Assert.Equal(
            pair.Item2.Contains(pair.Item1, StringComparison.Ordinal),
            Re2Pattern.Parse($@"\Q{pair.Item1}\E").Value.IsMatch(pair.Item2)));
    }

    [Fact]
    public void AnyPattern_IsRefusedInPlaceOrMatchesAsItsGroupDoes()
    {
        var patterns = Samples.Joined(
            6, "a", "é", "(", ")", "(?i)", "(?:", "[", "]", "^", "$", "-", "*", "?", "|", "{2}", "{", "\\", "b", ".");
        Gen.Select(patterns, Samples.Joined(4, "a", "b", "É", "\n")).ForAll(sample =>
        {
            var (pattern, text) = sample;
            if (Re2Pattern.Parse(pattern).IsGood(out var regex, out var problem))
            {
                Assert.Equal(regex.IsMatch(text), Re2Pattern.Parse($"({pattern})").Value.IsMatch(text));
            }
            else
            {
                Assert.InRange(problem.Offset ?? -1, 0, pattern.Length - 1);
            }
        }, count: 3000);
    }
}
