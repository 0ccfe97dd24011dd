using Mynah.Server.Access;
using Mynah.Server.Hosting;
using Mynah.Server.Secrets.Levels;
using Mynah.Server.Secrets.Registries;
using Mynah.Server.Secrets.Sealing;
using Mynah.Server.Secrets.Stored;
using Mynah.Server.Secrets.Variables;
using Mynah.Server.Secrets.Vaults;

namespace Mynah.Server.Secrets;

internal sealed class SecretsFeature : Feature
{
    public override void AddServices(IServiceCollection services) => services
        .AddSingleton<Sealer>()
        .AddSingleton<Resealer>()
        .AddSingleton<KeyManager>()
        .AddSingleton<SecretEditor>()
        .AddSingleton<IntegrationEditor>()
        .AddSingleton<VaultTokens>()
        .AddSingleton<SecretProvider>();

    public override Task PrepareAsync(IServiceProvider services) =>
        services.GetRequiredService<KeyManager>().LoadAsync();

    public override void MapRoutes(IEndpointRouteBuilder routes)
    {
        foreach (var level in LevelRoutes.All)
        {
            SecretRoutes.Map(routes, level);
            VariableRoutes.Map(routes, level);
            RegistryRoutes.Map(routes, level);
        }

        EffectiveVariables.Map(routes);
        IntegrationRoutes.Map(routes);
        routes.MapGet("/api/secrets-key", (KeyManager keys) => keys.Info).Allow(Audience.Administrators);
        routes.MapPost("/api/secrets-key/rotate", (KeyManager keys, Caller caller) => keys.RotateAsync(caller))
            .Allow(Audience.Administrators);
    }
}
