using Mynah.Protocol;
using Mynah.Server.Directory.Access;

namespace Mynah.Server.Admin.Monitoring;

/// <summary>The routes for health checks, metrics and the log level.</summary>
internal static class MonitoringRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/healthz", CheckHealthAsync).Allow(Audience.Anyone);
        routes.MapMethods("/healthz", ["HEAD"], CheckHealthAsync).Allow(Audience.Anyone).ExcludeFromDescription();
        routes.MapGet("/version", () => new VersionInfo("mynah", Product.Version)).Allow(Audience.Anyone);
        routes.MapGet("/metrics", ScrapeAsync).Allow(Audience.CheckedByHandler).ExcludeFromDescription();
        routes.MapGet("/api/log-level", (LogThreshold threshold) => new LogLevelInfo(LogLevels.NameOf(threshold.Level)))
            .Allow(Audience.Administrators);
        routes.MapPost("/api/log-level", SetLogLevelAsync).Allow(Audience.Administrators);
    }

    private static async Task<NoContent> CheckHealthAsync(HttpContext context, Database database)
    {
        context.Response.Headers.CacheControl = "no-store";
        try
        {
            await database.ReadAsync(db => db.ExecuteScalarAsync<long>("SELECT COUNT(*) FROM migrations"));
            return TypedResults.NoContent();
        }
        catch (DbException error)
        {
            // This route is public, so the cause is only logged.
            context.RequestServices.GetRequiredService<ILogger<Database>>().Warn(error.Message);
            throw new DomainException(ErrorKind.Unavailable, "the database does not answer");
        }
    }

    private static async Task<ContentHttpResult> ScrapeAsync(
        HttpContext context,
        ServerOptions options,
        ServerMetrics server,
        BuildMetrics builds)
    {
        if (options.PrometheusToken is null)
        {
            throw Errors.NotFound("such route until MYNAH_PROMETHEUS_AUTH_TOKEN is set");
        }

        if (!Tokens.AreEqual(BearerToken.Of(context.Request), options.PrometheusToken))
        {
            throw Errors.Unauthenticated("send the token that MYNAH_PROMETHEUS_AUTH_TOKEN holds");
        }

        var text = new Exposition();
        await server.WriteAsync(text);
        await builds.WriteAsync(text, context.RequestAborted);
        return TypedResults.Text(text.ToString(), Exposition.ContentType);
    }

    private static async Task<LogLevelInfo> SetLogLevelAsync(
        Caller caller,
        LogLevelInfo wanted,
        LogThreshold threshold,
        Database database)
    {
        if (!LogLevels.Parse(wanted.Level ?? "").IsGood(out var level, out var problem))
        {
            throw Errors.Invalid(problem.Message);
        }

        var name = LogLevels.NameOf(level);
        await database.WriteAsync(transaction => transaction.AuditAsync(caller.Name, "log.level", "the server", name));
        threshold.Level = level;
        return new LogLevelInfo(name);
    }
}
