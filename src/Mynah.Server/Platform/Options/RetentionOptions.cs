namespace Mynah.Server.Platform.Options;

/// <summary>How long data is kept; null means forever. A pipeline's data ages from when the pipeline ends.</summary>
public sealed record RetentionOptions
{
    public TimeSpan? Logs { get; init; }

    public TimeSpan? Artifacts { get; init; }

    public TimeSpan? Pipelines { get; init; }

    /// <summary>The number of newest pipelines that each repository keeps, regardless of age.</summary>
    public int KeptPipelines { get; init; } = 10;

    /// <summary>How long a cache is kept after it was saved.</summary>
    public TimeSpan? Caches { get; init; } = TimeSpan.FromDays(30);

    /// <summary>The total size limit for the caches of all repositories.</summary>
    public long MaxCacheBytes { get; init; } = 50L << 30;

    /// <summary>The size limit for one repository's caches, so that it cannot evict everyone else's.</summary>
    public long MaxRepositoryCacheBytes { get; init; } = 10L << 30;
}
