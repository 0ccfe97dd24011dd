namespace Mynah.Cli.Triggers;

internal static class UnixTime
{
    /// <summary>Null for zero, which stands for "unknown", and for what is no date.</summary>
    public static DateTimeOffset? From(long seconds) =>
        seconds > 0 && seconds < DateTimeOffset.MaxValue.ToUnixTimeSeconds()
            ? DateTimeOffset.FromUnixTimeSeconds(seconds)
            : null;
}
