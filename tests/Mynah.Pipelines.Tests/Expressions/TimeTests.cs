using CsCheck;
using Mynah.Pipelines.Expressions.Times;
using Mynah.Pipelines.Tests.Patterns;
using Mynah.Pipelines.Tests.Woodpecker;
using static Mynah.Pipelines.Tests.Expressions.ExpressionTests;

namespace Mynah.Pipelines.Tests.Expressions;

/// <summary>In these expressions it is Friday, 2025-07-04 22:30:15 UTC.</summary>
public sealed class TimeTests
{
    [Theory]
    [InlineData("now()", "2025-07-04 22:30:15 +0000 UTC")]
    [InlineData("now().In(timezone('Europe/Berlin'))", "2025-07-05 00:30:15 +0200 CEST")]
    [InlineData("now(timezone('Asia/Tokyo')).Weekday()", "Saturday")]
    [InlineData("[now().Year(), now().Month(), int(now().Month()), now().YearDay()]", "[2025 July 7 185]")]
    [InlineData("[now().Hour(), now().Minute(), now().Second(), now().Unix()]", "[22 30 15 1751668215]")]
    [InlineData("now().Format('Mon _2 Jan 06 3:04PM Z07:00 .000 Month')", "Fri  4 Jul 25 10:30PM Z .000 Month")]
    [InlineData("now() - date('2025-07-01')", "94h30m15s")]
    [InlineData("(now() + 2 * duration('45m')).Truncate(duration('1h'))", "2025-07-05 00:00:00 +0000 UTC")]
    [InlineData("date('2024-01-31').AddDate(0, 1, 0)", "2024-03-02 00:00:00 +0000 UTC")]
    [InlineData("date('18:00:00')", "0000-01-01 18:00:00 +0000 UTC")]
    [InlineData("date('2025-01-02T03:04:05.5+05:30')", "2025-01-02 03:04:05.5 +0530 +0530")]
    [InlineData("date('Mon, 06 Jan 2025 10:00:00 GMT')", "2025-01-06 10:00:00 +0000 GMT")]
    [InlineData("date('24.12.25 6pm', '02.01.06 3pm', 'America/New_York').UTC()", "2025-12-24 23:00:00 +0000 UTC")]
    [InlineData("[duration('1.5h').Minutes(), duration('-1500us')]", "[90 -1.5ms]")]
    [InlineData("duration('90s').Round(duration('1m'))", "2m0s")]
    [InlineData("[now() > date('2021-06-01'), now().Before(now())]", "[true false]")]
    [InlineData("duration('1h') == duration('60m')", "true")]
    [InlineData("now() == now(timezone('Asia/Tokyo'))", "true")]
    [InlineData("sort([now(), date('2020-01-01')])[0].Year()", "2020")]
    [InlineData("[type(now()), toJSON(duration('1s'))]", "[time.Time 1000000000]")]
    public void Value_IsWhatGoGives(string expression, string printed)
    {
        var result = Evaluate($"string({expression}) == '{printed}'");

        Assert.Null(result.Problem);
        Assert.True(result.Value);
    }

    [Theory]
    [InlineData("now().Weekday() == 5", "int(...) or .String()")]
    [InlineData("now().Month() in [6, 7]", "int(...) or .String()")]
    [InlineData("now() > '2025-01-01'", "date(...)")]
    [InlineData("now().year() > 1", "no method")]
    [InlineData("BRANCH.Year() > 1", "needs time.Time")]
    [InlineData("now().Format() == ''", "takes 1 argument")]
    [InlineData("date('2025-02-30') > now()", "not a date")]
    [InlineData("date('2025-02-03', '02.01.2006') > now()", "in that layout")]
    [InlineData("duration('1d') > duration('1h')", "not a duration")]
    [InlineData("now(timezone('Mars/Olympus')) > now()", "no time zone")]
    [InlineData("now(timezone('Europe/../UTC')) > now()", "no time zone")]
    public void Mistake_SaysWhatToWrite(string text, string advice) =>
        Assert.Contains(advice, Evaluate(text).Problem?.Message);

    [Fact]
    public void AnyTime_IsReadBackAsItWasWritten() =>
        Gen.Select(Gen.Long[-62_000_000_000, 253_000_000_000], Gen.Int[-48, 48]).ForAll(sample =>
        {
            const string Layout = "Monday January _2 2006 03:04:05.999 pm -07:00";
            var expected = DateTimeOffset.FromUnixTimeSeconds(sample.Item1).AddMilliseconds(250);
            var time = Timestamp.Of(expected).In(new Zone("", null, sample.Item2 * 900));
            var clock = expected.ToOffset(TimeSpan.FromSeconds(time.Offset));

            Assert.Equal((clock.Year, clock.DayOfYear), (time.Year, time.Clock.DayOfYear));
            Assert.Equal(time, TimeParser.Parse(TimeFormatter.Format(time, Layout), Layout, Zone.Utc));
        }, count: 500);

    [Theory]
    [InlineData(2020, false)]
    [InlineData(2022, true)]
    public void Now_IsTheTimeOfTheTrigger(int year, bool runs)
    {
        var request = Project.StepWith(
            """when: {evaluate: 'now() > date("2021-06-01") && "CI" in $env && "CI_COMMIT_TAG" not in $env'}""");
        var created = new DateTimeOffset(year, 1, 1, 0, 0, 0, TimeSpan.Zero);
        request = request with { Trigger = request.Trigger with { Pipeline = new() { Created = created } } };

        Assert.Equal(runs, request.Step().Skip is null);
    }

    [Fact]
    public void ManyCostlyExpressions_ShareThePipelinesLimit()
    {
        var step = "- {image: a, commands: [b], when: {evaluate: 'len(1..1000000) > 0'}}\n";
        var request = Project.WoodpeckerFile("steps:\n" + string.Concat(Enumerable.Repeat(step, 900)));

        Assert.Contains("more work than the limit", request.Error().Message);
    }
}
