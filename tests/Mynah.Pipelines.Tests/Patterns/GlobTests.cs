using CsCheck;
using Mynah.Pipelines.Patterns;

namespace Mynah.Pipelines.Tests.Patterns;

public sealed class GlobTests
{
    private static readonly Gen<string> Paths = Samples.Joined(7, "a", "b", "/", "é", "😀");

    [Theory]
    [InlineData("", "", "main")]
    [InlineData("main", "main", "Main")]
    [InlineData("release/*", "release/1.0", "release/1.0/fix")]
    [InlineData("*", ".hidden", "src/app")]
    [InlineData("v?", "v😀", "v/")]
    [InlineData("**", "a/b/c", null)]
    [InlineData("docs/**", "docs", "docs2")]
    [InlineData("docs/**", "docs/a/b.md", "src/docs/a")]
    [InlineData("docs/**/", "docs/a/", "docs/a")]
    [InlineData("**/*.go", "main.go", "main.go/x")]
    [InlineData("**/*.go", "cmd/app/main.go", "cmd/app/main.c")]
    [InlineData("src/**/test", "src/test", "src/unittest")]
    [InlineData("src**", "src2", "src/main")]
    [InlineData("**.md", "README.md", "docs/index.md")]
    [InlineData("**{.md,.txt}", "a.txt", "docs/a.txt")]
    [InlineData("docs{/**,.md}", "docs", "docs.txt")]
    [InlineData("{src,lib}/**/{*.c,Makefile}", "lib/x/Makefile", "bin/a.c")]
    [InlineData("{docs/**,*.md}", "docs/a/b", "src/a.md")]
    [InlineData("{**,x}/y", "a/b/y", "a/b/z")]
    [InlineData("app{,-{dev,prod}}", "app-prod", "app-")]
    [InlineData("{[,}]x,y}", "}x", "x")]
    [InlineData("[a-c]1", "b1", "d1")]
    [InlineData("[!a-c]", "/", "b")]
    [InlineData("[^😀]", "😁", "😀")]
    [InlineData("[a-]", "-", "b")]
    [InlineData("[a-c-e]", "-", "d")]
    [InlineData("[\\]]", "]", "\\")]
    [InlineData("\\*.txt", "*.txt", "a.txt")]
    [InlineData("a,b}", "a,b}", "a")]
    [InlineData("./a", "./a", "a")]
    public void Pattern_MatchesOneNameAndNotTheOther(string pattern, string matched, string? unmatched)
    {
        var glob = Glob.Parse(pattern).Value;

        Assert.True(glob.Matches(matched));
        Assert.False(unmatched is not null && glob.Matches(unmatched));
        Assert.Equal(pattern, glob.ToString());
    }

    [Theory]
    [InlineData("ab[cd", 2)]
    [InlineData("[]x]", 0)]
    [InlineData("[!]", 0)]
    [InlineData("a{b,{c}", 1)]
    [InlineData("ab\\", 2)]
    public void Malformed_RefusedAtItsOffset(string pattern, int offset) =>
        Assert.Equal(offset, Glob.Parse(pattern).Problem?.Offset);

    [Fact]
    public void TooLongOrTooDeep_RefusedWithTheLimit()
    {
        Assert.Contains("limit", Glob.Parse(new string('a', 5000)).Problem?.Message);
        Assert.Contains("limit", Glob.Parse(new string('{', 100) + new string('}', 100)).Problem?.Message);
    }

    [Theory]
    [InlineData("out/bin/**", "out/bin")]
    [InlineData("out/bi*/x", "out")]
    [InlineData("**/x", "")]
    [InlineData("a/{b,c}/d", "a")]
    [InlineData("a\\*/b/?", "a*/b")]
    [InlineData("out/app", "out/app")]
    [InlineData("/var/cache/*", "/var/cache")]
    public void LiteralFolder_StopsBeforeTheFirstWildcard(string pattern, string folder) =>
        Assert.Equal(folder, Glob.Parse(pattern).Value.LiteralFolder);

    [Theory]
    [InlineData("{a,aa}")]
    [InlineData("*a")]
    [InlineData("{,}{*,?}")]
    public void PatternThatWouldBacktrackForEver_IsDecided(string piece)
    {
        var glob = Glob.Parse(string.Concat(Enumerable.Repeat(piece, 200)) + "[b]").Value;

        Assert.False(glob.Matches(new string('a', 400)));
        Assert.True(glob.Matches(new string('a', 400) + "b"));
    }

    [Fact]
    public void EscapedText_MatchesOnlyItself()
    {
        var texts = Samples.Joined(8, "a", "/", "*", "?", "[", "]", "{", "}", ",", "\\", "!", "😀");
        Gen.Select(texts, texts).ForAll(pair =>
        {
            var glob = Glob.Parse($"{{{Glob.Escape(pair.Item1)}}}").Value;
            Assert.True(glob.Matches(pair.Item1));
            Assert.Equal(pair.Item1 == pair.Item2, glob.Matches(pair.Item2));
        });
    }

    [Fact]
    public void Braces_MatchWhatEitherAlternativeDoes()
    {
        var parts = Samples.Joined(3, "a", "b", "/", "?", "[!a]", "a*b");
        Gen.Select(parts, parts, parts, Paths).ForAll(sample =>
        {
            var (left, right, tail, path) = sample;
            var either = Glob.Parse(left + tail).Value.Matches(path) || Glob.Parse(right + tail).Value.Matches(path);
            Assert.Equal(either, Glob.Parse($"{{{left},{right}}}{tail}").Value.Matches(path));
        });
    }

    [Fact]
    public void AnyPattern_IsRefusedInPlaceOrMatchesOnlyBelowItsFolder()
    {
        var patterns = Samples.Joined(7, "a", "b", "/", "*", "**", "?", "[", "]", "{", "}", ",", "\\", "!", "-");
        Gen.Select(patterns, Paths).ForAll(sample =>
        {
            var (pattern, path) = sample;
            if (!Glob.Parse(pattern).IsGood(out var glob, out var problem))
            {
                Assert.InRange(problem.Offset ?? -1, 0, pattern.Length - 1);
            }
            else if (glob.Matches(path) && glob.LiteralFolder != "")
            {
                Assert.StartsWith($"{glob.LiteralFolder}/", $"{path}/");
            }
        }, count: 20_000);
    }
}
