namespace Mynah.Runner.Archives;

/// <summary>The maximum unpacked size of one cache or one set of artifacts.</summary>
public sealed record ArchiveLimits(long MaxBytes, int MaxEntries)
{
    public static ArchiveLimits Default { get; } = new(MaxBytes: 20L << 30, MaxEntries: 2_000_000);
}
