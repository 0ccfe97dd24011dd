using Mynah.Server.Hosting;

namespace Mynah.Server.Access;

internal sealed class AccessFeature : Feature
{
    public override void AddServices(IServiceCollection services) => services
        .AddSingleton<Authenticator>()
        .AddSingleton<Guard>();
}
