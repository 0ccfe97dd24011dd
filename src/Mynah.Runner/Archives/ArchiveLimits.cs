namespace Mynah.Runner.Archives;

/// <summary>The most that one cache or one set of artifacts may hold when it is unpacked.</summary>
public sealed record ArchiveLimits(long MaxBytes, int MaxEntries)
{
    public static ArchiveLimits Default { get; } = new(MaxBytes: 20L << 30, MaxEntries: 2_000_000);
}
