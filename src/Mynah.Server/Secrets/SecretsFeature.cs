using Mynah.Server.Hosting;

namespace Mynah.Server.Secrets;

internal sealed class SecretsFeature : Feature
{
    public override void AddServices(IServiceCollection services) => services
        .AddSingleton<Sealer>()
        .AddSingleton<SecretSupply>();
}
