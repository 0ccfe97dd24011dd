using Mynah.Server.Secrets.Keys;
using Mynah.Server.Secrets.Levels;
using Mynah.Server.Secrets.Registries;
using Mynah.Server.Secrets.Stored;
using Mynah.Server.Secrets.Variables;
using Mynah.Server.Secrets.Vaults;

namespace Mynah.Server.Secrets;

internal sealed class SecretsFeature : Feature
{
    public override void AddServices(IServiceCollection services) => services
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

        EffectiveVariableRoutes.Map(routes);
        IntegrationRoutes.Map(routes);
        KeyRoutes.Map(routes);
    }
}
