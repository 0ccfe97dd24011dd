namespace Mynah.Server.Logs;

/// <summary>Stores and reads the logs of steps.</summary>
internal sealed class LogsFeature : Feature
{
    public override void AddServices(IServiceCollection services) => services
        .AddSingleton<LogReader>()
        .AddHostedService<LogRoller>();
}
