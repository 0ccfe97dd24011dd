using Mynah.Server.Access;
using Mynah.Server.Hosting;

namespace Mynah.Server.Git;

internal sealed class GitFeature : Feature
{
    public override void AddServices(IServiceCollection services) => services
        .AddSingleton<GitStore>()
        .AddSingleton<ChangedFiles>()
        .AddSingleton<RefWatcher>()
        .AddSingleton<SmartHttp>()
        .AddHostedService<OwedPipelines>();

    public override void MapRoutes(IEndpointRouteBuilder routes) => routes
        .MapMethods(
            "/git/{**path}",
            ["GET", "POST"],
            (HttpContext context, Caller caller, string path, SmartHttp git) => git.HandleAsync(context, caller, path))
        .Allow(Audience.CheckedByHandler)
        .ExcludeFromDescription();
}
