using Mynah.Server.Access;
using Mynah.Server.Accounts;
using Mynah.Server.Agents;
using Mynah.Server.Archives;
using Mynah.Server.Artifacts;
using Mynah.Server.Badges;
using Mynah.Server.Cron;
using Mynah.Server.Data;
using Mynah.Server.DirectRuns;
using Mynah.Server.Events;
using Mynah.Server.Forges;
using Mynah.Server.Git;
using Mynah.Server.Groups;
using Mynah.Server.History;
using Mynah.Server.Identity;
using Mynah.Server.Logs;
using Mynah.Server.Metadata;
using Mynah.Server.Monitoring;
using Mynah.Server.OpenApi;
using Mynah.Server.Pipelines;
using Mynah.Server.Queue;
using Mynah.Server.Reports;
using Mynah.Server.Repositories;
using Mynah.Server.Retention;
using Mynah.Server.Secrets;
using Mynah.Server.Sources;
using Mynah.Server.Web;

namespace Mynah.Server.Hosting;

/// <summary>One folder of the server: its services, what it does before the server listens, and its routes.</summary>
internal abstract class Feature
{
    public static IReadOnlyList<Feature> All { get; } =
    [
        // First, because it loads the encryption key.
        new SecretsFeature(),
        new AccessFeature(),
        new AccountsFeature(),
        new AgentsFeature(),
        new ArchivesFeature(),
        new ArtifactsFeature(),
        new BadgesFeature(),
        new CronFeature(),
        new DirectRunsFeature(),
        new EventsFeature(),
        new ForgesFeature(),
        new GitFeature(),
        new GroupsFeature(),
        new HistoryFeature(),
        new IdentityFeature(),
        new LogsFeature(),
        new MetadataFeature(),
        new MonitoringFeature(),
        new OpenApiFeature(),
        new PipelinesFeature(),
        new QueueFeature(),
        new ReportsFeature(),
        new RepositoriesFeature(),
        new RetentionFeature(),
        new SourcesFeature(),
        new WebFeature(),
    ];

    public virtual void AddServices(IServiceCollection services)
    {
    }

    public virtual void Subscribe(ChangeHandlers handlers)
    {
    }

    /// <summary>The database is up to date by then.</summary>
    public virtual Task PrepareAsync(IServiceProvider services) => Task.CompletedTask;

    public virtual void MapRoutes(IEndpointRouteBuilder routes)
    {
    }
}
