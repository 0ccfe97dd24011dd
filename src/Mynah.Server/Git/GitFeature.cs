using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Hosting;

namespace Mynah.Server.Git;

internal sealed class GitFeature : Feature
{
    public override void AddServices(IServiceCollection services) => services
        .AddSingleton<GitStore>()
        .AddSingleton<ChangedFiles>()
        .AddSingleton<RefWatcher>()
        .AddSingleton<GitAuthorizer>()
        .AddSingleton<PushReceiver>()
        .AddSingleton<SmartHttp>()
        .AddSingleton<LfsServer>()
        .AddHostedService<GitCleanup>()
        .AddHostedService<PushRecovery>()
        .AddHostedService<Repacker>();

    public override async Task PrepareAsync(IServiceProvider services)
    {
        if (await services.GetRequiredService<Database>().PeersAsync() is { Count: 0 })
        {
            var log = services.GetRequiredService<ILogger<GitCleanup>>();
            GitCleanup.ClearAll(services.GetRequiredService<DataFolder>(), log);
        }
    }

    public override void MapRoutes(IEndpointRouteBuilder routes) => routes
        .MapMethods("/git/{**path}", ["GET", "POST", "PUT"], HandleAsync)
        .Allow(Audience.CheckedByHandler)
        .ExcludeFromDescription();

    private static Task HandleAsync(HttpContext context, Caller caller, string? path, SmartHttp git, LfsServer lfs)
    {
        // Git sends its credentials only after it has been asked for them.
        if (caller is { User: null, Workflow: null, Step: null })
        {
            context.Response.Headers.WWWAuthenticate = "Basic realm=\"Mynah\"";
        }

        context.Response.Headers.CacheControl = "no-cache";
        var service = context.Request.Query["service"].ToString();
        return (context.Request.Method, (path ?? "").Split('/')) switch
        {
            ("GET", [.. var name, "info", "refs"]) when service is SmartHttp.Fetch or SmartHttp.Push =>
                git.AdvertiseAsync(context, caller, NameOf(name), service),
            ("POST", [.. var name, SmartHttp.Fetch]) => git.SendAsync(context, caller, NameOf(name)),
            ("POST", [.. var name, SmartHttp.Push]) => git.ReceiveAsync(context, caller, NameOf(name)),
            ("POST", [.. var name, "info", "lfs", "objects", "batch"]) => lfs.BatchAsync(context, caller, NameOf(name)),
            ("GET", [.. var name, "info", "lfs", "objects", var id]) =>
                lfs.SendAsync(context, caller, NameOf(name), id),
            ("PUT", [.. var name, "info", "lfs", "objects", var id]) =>
                lfs.ReceiveAsync(context, caller, NameOf(name), id),
            _ => throw ApiException.NotFound("such route; git's smart protocol and LFS's basic transfer are served"),
        };
    }

    private static string NameOf(string[] segments) => string.Join('/', segments) is var name
        && name.EndsWith(".git", StringComparison.Ordinal)
            ? name[..^".git".Length]
            : name;
}
