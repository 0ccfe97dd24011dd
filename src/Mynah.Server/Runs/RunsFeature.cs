using Mynah.Server.Artifacts;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Runs.Artifacts;
using Mynah.Server.Runs.Badges;
using Mynah.Server.Runs.Creation;
using Mynah.Server.Runs.History;
using Mynah.Server.Runs.Lifecycle;
using Mynah.Server.Runs.Logs;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Runs;

/// <summary>Creates pipelines, drives their lifecycle, and shows them.</summary>
internal sealed class RunsFeature : Feature
{
    public override void AddServices(IServiceCollection services) => services
        .AddSingleton<PipelineCreator>()
        .AddSingleton<ArchiveBrowser>()
        .AddSingleton<BadgeImageRoutes>()
        .AddSingleton<EventRoutes>();

    public override void Subscribe(ChangeHandlers handlers) =>
        handlers.Subscribe<RepositoryRemoving>(PipelineRun.RetireAllAsync);

    public override void MapRoutes(IEndpointRouteBuilder routes)
    {
        PipelineRoutes.Map(routes);
        LogRoutes.Map(routes);
        ArtifactRoutes.Map(routes);
        BadgeRoutes.Map(routes);
        HistoryRoutes.Map(routes);
        MetadataRoutes.Map(routes);
        routes.ServiceProvider.GetRequiredService<EventRoutes>().Map(routes);
    }
}
