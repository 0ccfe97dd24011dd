using static Mynah.Jsonnet.Tests.Programs;

namespace Mynah.Jsonnet.Tests.Values;

public sealed class StringValueTests
{
    [Fact]
    public void CharacterBeyondUtf16_CountsAsOne() =>
        AssertGives(
            "[3, '😀', 'b', '😀b', 'ab', [2], 128512]",
            """
            local s = 'a😀b';
            [std.length(s), s[1], s[2], s[1:], s[::2], std.findSubstr('b', s), std.codepoint(s[1])]
            """);

    [Fact]
    public void StringGrownAtBothEndsInALoop_FitsTheBudget()
    {
        var text = Text("std.foldl(function(s, i) '<' + s + '>', std.range(1, 50000), 'x')");

        Assert.Equal(new string('<', 50000) + "x" + new string('>', 50000), text);
    }
}
