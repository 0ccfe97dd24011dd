namespace Mynah.Cli.Triggers;

internal static class UnixTime
{
    /// <summary>Returns null for zero, which means "unknown", and for a value out of range.</summary>
    public static DateTimeOffset? From(long seconds) =>
        seconds > 0 && seconds < DateTimeOffset.MaxValue.ToUnixTimeSeconds()
            ? DateTimeOffset.FromUnixTimeSeconds(seconds)
            : null;
}
