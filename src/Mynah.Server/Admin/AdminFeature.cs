using Mynah.Server.Admin.Monitoring;
using Mynah.Server.Admin.Repositories;
using Mynah.Server.Admin.Retention;
using Mynah.Server.Admin.Users;

namespace Mynah.Server.Admin;

/// <summary>Managing users and repositories, retention, and monitoring.</summary>
internal sealed class AdminFeature : Feature
{
    public override void AddServices(IServiceCollection services) => services
        .AddSingleton<RepositoryChangeRoutes>()
        .AddSingleton<RepositoryGitRoutes>()
        .AddSingleton<RepositoryLists>()
        .AddSingleton<RepositoryRemover>()
        .AddSingleton<BuildMetrics>()
        .AddSingleton<ServerMetrics>()
        .AddHostedService<CacheEviction>()
        .AddHostedService<Expiry>()
        .AddHostedService<OrphanSearch>()
        .AddHostedService<BlobSweeper>()
        .AddHostedService<Repacker>()
        .AddSingleton<LogThreshold>()
        .AddOptions<LoggerFilterOptions>()
        .Configure<LogThreshold>((filters, threshold) => filters.Rules.Add(
            new LoggerFilterRule(null, null, LogLevel.Trace, (_, _, level) => level >= threshold.Level)));

    /// <summary>
    /// The metrics count from their creation, so they are created at start-up and not at the first scrape.
    /// </summary>
    public override Task PrepareAsync(IServiceProvider services)
    {
        services.GetRequiredService<BuildMetrics>();
        services.GetRequiredService<ServerMetrics>();
        return Task.CompletedTask;
    }

    public override void MapRoutes(IEndpointRouteBuilder routes)
    {
        UserRoutes.Map(routes);
        RepositoryRoutes.Map(routes);
        RetentionRoutes.Map(routes);
        MonitoringRoutes.Map(routes);
    }
}
