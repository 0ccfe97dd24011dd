namespace Mynah.Server.Platform.Options;

/// <summary>How long things are kept; null for ever. What belongs to a pipeline ages from its end.</summary>
public sealed record RetentionOptions
{
    public TimeSpan? Logs { get; init; }

    public TimeSpan? Artifacts { get; init; }

    public TimeSpan? Pipelines { get; init; }

    /// <summary>So many of each repository's newest pipelines are not deleted, however old they are.</summary>
    public int KeptPipelines { get; init; } = 10;

    /// <summary>From when a cache was saved.</summary>
    public TimeSpan? Caches { get; init; } = TimeSpan.FromDays(30);

    /// <summary>For the caches of all repositories together.</summary>
    public long MaxCacheBytes { get; init; } = 50L << 30;

    /// <summary>For those of one repository, so that it cannot push out the caches of all the others.</summary>
    public long MaxRepositoryCacheBytes { get; init; } = 10L << 30;
}
