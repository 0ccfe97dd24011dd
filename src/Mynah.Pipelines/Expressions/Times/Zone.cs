namespace Mynah.Pipelines.Expressions.Times;

/// <summary>A time zone from the system's database, or a fixed offset parsed from a date.</summary>
internal sealed record Zone(string Name, TimeZoneInfo? Rules = null, int FixedOffset = 0)
{
    public static Zone Utc { get; } = new("UTC");

    /// <summary>Seconds east of UTC at a moment.</summary>
    public int OffsetAt(long unixSeconds) =>
        (int?)Rules?.GetUtcOffset(Clamped(unixSeconds)).TotalSeconds ?? FixedOffset;

    public bool IsDaylightSavingAt(long unixSeconds) => Rules?.IsDaylightSavingTime(Clamped(unixSeconds)) ?? false;

    /// <summary>Such as CEST; empty for a bare offset.</summary>
    public string AbbreviationAt(long unixSeconds) =>
        Rules is null ? Name : IsDaylightSavingAt(unixSeconds) ? Rules.DaylightName : Rules.StandardName;

    public override string ToString() => Name;

    private static DateTimeOffset Clamped(long unixSeconds) => DateTimeOffset.FromUnixTimeSeconds(Math.Clamp(
        unixSeconds, DateTimeOffset.MinValue.ToUnixTimeSeconds(), DateTimeOffset.MaxValue.ToUnixTimeSeconds()));
}
