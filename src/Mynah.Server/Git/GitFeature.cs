namespace Mynah.Server.Git;

/// <summary>The bare repositories on the server, and fetching into them.</summary>
internal sealed class GitFeature : Feature
{
    public override void AddServices(IServiceCollection services) => services
        .AddSingleton<GitStore>()
        .AddSingleton<ChangedFiles>()
        .AddSingleton<Mirror>()
        .AddSingleton<RemoteCredentials>()
        .AddHostedService<GitCleanup>();

    public override async Task PrepareAsync(IServiceProvider services)
    {
        if (await services.GetRequiredService<Database>().PeersAsync() is { Count: 0 })
        {
            var log = services.GetRequiredService<ILogger<GitCleanup>>();
            GitCleanup.ClearAll(services.GetRequiredService<DataFolder>(), log);
        }
    }
}
