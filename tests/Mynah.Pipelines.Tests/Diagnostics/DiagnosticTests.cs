using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Planning;

namespace Mynah.Pipelines.Tests.Diagnostics;

public sealed class DiagnosticTests
{
    [Fact]
    public void LineAndHint_ShownWithACaret()
    {
        var diagnostic = Diagnostic.Error(new SourceSpan("a.yaml", 7, 5, 5), "no image", "first\nsecond") with
        {
            SourceLine = "    imgae: golang",
        };

        Assert.Equal(
            """
            a.yaml:7:5: error: no image
              7 |     imgae: golang
                |     ^^^^^ first
                |           second
            """,
            DiagnosticText.Format(diagnostic));
    }

    [Fact]
    public void LongLine_WindowedRoundTheCaret()
    {
        var line = new string('a', 5000) + "X" + new string('b', 5000);
        var diagnostic = Diagnostic.Warning(new SourceSpan("f", 1, 5001), "m") with { SourceLine = line };

        var lines = DiagnosticText.Format(diagnostic).Split('\n');

        Assert.InRange(lines[1].Length, 100, 140);
        Assert.Equal(lines[1].IndexOf('X'), lines[2].IndexOf('^'));
    }

    [Fact]
    public void ControlCharacters_NeverReachTheTerminal()
    {
        var diagnostic = Diagnostic.Error(SourceSpan.StartOf("\e[2Jf"), "a\rb", "\a") with { SourceLine = "\u009b\t" };

        Assert.DoesNotContain(DiagnosticText.Format(diagnostic), one => char.IsControl(one) && one != '\n');
    }

    [Fact]
    public void RepeatedAndUnordered_ListedOnceInOrderWithTheirLines()
    {
        var bag = new DiagnosticBag();
        bag.AddSource(new TextFile("a", "one\ntwo\n"));
        bag.Warning(new SourceSpan("a", 2, 1), "later");
        bag.Error(new SourceSpan("a", 1, 1), "sooner");
        bag.Warning(new SourceSpan("a", 2, 1), "later");

        Assert.Equal(["sooner one", "later two"], bag.ToList().Select(one => $"{one.Message} {one.SourceLine}"));
    }

    [Fact]
    public void FloodOfWarnings_CappedAndTheErrorKept()
    {
        var bag = new DiagnosticBag();
        for (var line = 1; line <= 1000; line++)
        {
            bag.Warning(new SourceSpan("a", line, 1), "noise");
        }

        bag.Error(new SourceSpan("z", 1, 1), "the cause");

        var shown = bag.ToList();
        Assert.Equal(Limits.MaxDiagnostics + 2, shown.Count);
        Assert.Contains(shown, one => one.Message == "the cause");
        Assert.Contains("not shown", shown[^1].Message);
    }

    [Theory]
    [InlineData("imgae", "image")]
    [InlineData("Image", "image")]
    [InlineData("command", "commands")]
    [InlineData("dependson", "depends_on")]
    [InlineData("flavour", null)]
    [InlineData("x", null)]
    public void MistypedWord_ClosestFound(string word, string? meant) =>
        Assert.Equal(meant, Spelling.Closest(word, ["y", "image", "commands", "depends_on", "failure"]));
}
