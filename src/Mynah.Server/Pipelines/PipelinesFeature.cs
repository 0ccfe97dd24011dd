using Mynah.Protocol.Api;
using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Hosting;
using Mynah.Server.Repositories;
using Mynah.Server.Runs;

namespace Mynah.Server.Pipelines;

internal sealed class PipelinesFeature : Feature
{
    public const string One = "/api/repos/{repo_id:long}/pipelines/{pipeline_number}";

    private const string Many = "/api/repos/{repo_id:long}/pipelines";

    public override void AddServices(IServiceCollection services) => services
        .AddSingleton<PipelineCreator>()
        .AddSingleton<PipelineActions>();

    public override void Subscribe(ChangeHandlers handlers) =>
        handlers.Subscribe<RepositoryRetired>(PipelineRun.CancelAllAsync);

    public override void MapRoutes(IEndpointRouteBuilder routes)
    {
        routes.MapGet(Many, PipelineReading.ListAsync).Allow(Audience.RepositoryReaders);
        routes.MapGet(One, PipelineReading.GetAsync).Allow(Audience.RepositoryReaders);
        routes.MapGet(One + "/config", PipelineReading.ConfigsAsync).Allow(Audience.RepositoryReaders);

        var actions = routes.ServiceProvider.GetRequiredService<PipelineActions>();
        var writing = routes.MapGroup("").Allow(Audience.RepositoryWriters);
        writing.MapPost(Many, (HttpContext context, Repository repository, Caller caller, PipelineOptions? options) =>
            actions.StartAsync(context, repository, caller, options ?? new PipelineOptions()));
        writing.MapPost(One, actions.RestartAsync);
        writing.MapPost(One + "/deploy", actions.DeployAsync);
        writing.MapPost(One + "/restart-failed", actions.RestartFailedAsync);
        writing.MapPost(One + "/cancel", actions.CancelAsync);
        writing.MapGet(One + "/permissions", actions.PermissionsAsync);
        writing.MapPost(One + "/approve", (Repository repository, Caller caller, Pipeline pipeline, long? workflow) =>
            actions.ReviewAsync(repository, pipeline, new Review(caller, IsApproval: true, workflow)));
        writing.MapPost(One + "/decline", (Repository repository, Caller caller, Pipeline pipeline, long? workflow) =>
            actions.ReviewAsync(repository, pipeline, new Review(caller, IsApproval: false, workflow)));
    }
}
