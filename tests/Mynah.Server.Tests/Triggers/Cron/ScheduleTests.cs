using System.Globalization;
using Mynah.Server.Triggers.Cron;

namespace Mynah.Server.Tests.Triggers.Cron;

public sealed class ScheduleTests
{
    [Theory]
    [InlineData("30 4 * * *", "UTC", "01-01 04:30:00", "01-02 04:30:00")]
    [InlineData("15 30 4 * * *", "UTC", "01-01 04:30:15", "01-02 04:30:15")]
    [InlineData("0 9 * jan mon-tue", "Asia/Kolkata", "01-05 03:30:00", "01-06 03:30:00")]
    [InlineData("CRON_TZ=Asia/Tokyo 0 12 * * *", "UTC", "01-01 03:00:00", "01-02 03:00:00")]
    [InlineData("*/90,30 1 * * *", "UTC", "01-01 01:00:00", "01-01 01:30:00", "01-02 01:00:00")]
    [InlineData("@hourly", "UTC", "01-01 01:00:00", "01-01 02:00:00")]
    [InlineData("@weekly", "UTC", "01-04 00:00:00", "01-11 00:00:00")]
    [InlineData("@every 1h30m", "UTC", "01-01 01:30:00", "01-01 03:00:00")]
    [InlineData("0 0 3 * fri", "UTC", "01-02 00:00:00", "01-03 00:00:00", "01-09 00:00:00")]
    public void Text_GivesItsTicks(string text, string zone, params string[] ticks) =>
        Assert.Equal(ticks, Ticks(text, zone, "2026-01-01", ticks.Length));

    // The first of January 2026 is a Thursday.
    [Theory]
    [InlineData("* * 1/2", "01-02 01-05 01-07 01-09")]
    [InlineData("* * 7", "01-04 01-11")]
    [InlineData("* * sat-mon", "01-03 01-04 01-05 01-10")]
    [InlineData("15 * */1", "01-02 01-03 01-04")]
    [InlineData("*/1 * mon", "01-02 01-03 01-04")]
    [InlineData("*,15 * mon", "01-05 01-12 01-19")]
    [InlineData("15 * mon,?", "01-15 02-15")]
    [InlineData("15,L * *", "01-15 01-31 02-15 02-28")]
    [InlineData("L-2,3W,LW 1 *", "01-02 01-29 01-30")]
    [InlineData("* * mon#1,friL", "01-05 01-30 02-02")]
    [InlineData("L * tue#2", "01-13 01-31 02-10")]
    [InlineData("* * L", "01-03 01-10")]
    [InlineData("2/40 */6, *", "01-02 07-02")]
    public void Days_AreThoseOfWoodpecker(string fields, string days) => Assert.Equal(
        days.Split(' '),
        Ticks($"0 0 {fields}", "UTC", "2026-01-01", days.Split(' ').Length).Select(tick => tick[..5]));

    [Fact]
    public void ClocksChange_ADailyJobRunsOnceADay()
    {
        Assert.Equal(
            ["03-28 01:30:00", "03-29 01:00:00", "03-30 00:30:00"],
            Ticks("30 2 * * *", "Europe/Berlin", "2026-03-28", 3));
        Assert.Equal(
            ["10-24 00:30:00", "10-25 00:30:00", "10-26 01:30:00"],
            Ticks("30 2 * * *", "Europe/Berlin", "2026-10-24", 3));
    }

    [Fact]
    public void IntervalFiresLate_KeepsItsRhythm()
    {
        var tick = DateTimeOffset.UnixEpoch;

        Assert.Equal(tick.AddHours(6), Schedule.Parse("@every 1h", "UTC").Value.Next(tick.AddHours(5.5), tick));
    }

    [Theory]
    [InlineData("* * * *", "UTC", "needs five fields")]
    [InlineData("61 * * * *", "UTC", "Minutes")]
    [InlineData("0 0 *,99 * mon", "UTC", "Days of month")]
    [InlineData("0 0 , * *", "UTC", "Days of month")]
    [InlineData("0 0 * * 1/0", "UTC", "Days of week")]
    [InlineData("H * * * *", "UTC", "\"H\" is not supported")]
    [InlineData("@reboot", "UTC", "is not one of @hourly")]
    [InlineData("@every day", "UTC", "is not a duration")]
    [InlineData("@every 10ms", "UTC", "must be from 1s")]
    [InlineData("@daily", "Mars/Olympus", "there is no time zone")]
    [InlineData("@daily", "Europe", "there is no time zone")]
    [InlineData("@daily", "Europe/../UTC", "there is no time zone")]
    public void Wrong_SaysWhy(string text, string zone, string cause) =>
        Assert.Contains(cause, Schedule.Parse(text, zone).Problem!.Message);

    private static IEnumerable<string> Ticks(string text, string zone, string day, int count)
    {
        var start = DateTimeOffset.Parse($"{day}T00:00:00Z", CultureInfo.InvariantCulture);
        var schedule = Schedule.Parse(text, zone).Value;
        return schedule.From(schedule.Next(start, start)!.Value)
            .Take(count)
            .Select(tick => tick.UtcDateTime.ToString("MM-dd HH:mm:ss", CultureInfo.InvariantCulture));
    }
}
