using Mynah.Server.Hosting;

namespace Mynah.Server.Queue;

internal sealed class QueueFeature : Feature
{
    public override void AddServices(IServiceCollection services) => services
        .AddSingleton<JobBuilder>()
        .AddHostedService<Dispatcher>()
        .AddHostedService<Deadlines>();
}
