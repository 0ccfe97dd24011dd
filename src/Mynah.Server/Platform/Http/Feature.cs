namespace Mynah.Server.Platform.Http;

/// <summary>The services, start-up work and routes of one top-level folder.</summary>
internal abstract class Feature
{
    public virtual void AddServices(IServiceCollection services)
    {
    }

    public virtual void Subscribe(ChangeHandlers handlers)
    {
    }

    /// <summary>Runs at startup, after the database has been migrated.</summary>
    public virtual Task PrepareAsync(IServiceProvider services) => Task.CompletedTask;

    public virtual void MapRoutes(IEndpointRouteBuilder routes)
    {
    }
}
