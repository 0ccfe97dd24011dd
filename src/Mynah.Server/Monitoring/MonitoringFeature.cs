using System.Data.Common;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http.HttpResults;
using Mynah.Protocol;
using Mynah.Protocol.Api;
using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Hosting;

namespace Mynah.Server.Monitoring;

/// <summary>What an operator watches the server by.</summary>
internal sealed class MonitoringFeature : Feature
{
    public override void AddServices(IServiceCollection services) => services
        .AddSingleton<BuildMetrics>()
        .AddSingleton<ServerMetrics>()
        .AddSingleton<LogThreshold>()
        .AddSingleton<IStartupFilter, RequestLog>()
        .AddOptions<LoggerFilterOptions>()
        .Configure<LogThreshold>((filters, threshold) => filters.Rules.Add(
            new LoggerFilterRule(null, null, LogLevel.Trace, (_, _, level) => level >= threshold.Level)));

    /// <summary>Both count from when they are made, which must not be the first scrape.</summary>
    public override Task PrepareAsync(IServiceProvider services)
    {
        services.GetRequiredService<BuildMetrics>();
        services.GetRequiredService<ServerMetrics>();
        return Task.CompletedTask;
    }

    public override void MapRoutes(IEndpointRouteBuilder routes)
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
            // Anybody may ask, so the cause goes to the log alone.
            context.RequestServices.GetRequiredService<ILogger<MonitoringFeature>>().Warn(error.Message);
            throw new ApiException(StatusCodes.Status503ServiceUnavailable, "the database does not answer");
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
            throw ApiException.NotFound("such route until MYNAH_PROMETHEUS_AUTH_TOKEN is set");
        }

        if (!Tokens.AreEqual(Tokens.Of(context.Request), options.PrometheusToken))
        {
            throw ApiException.Unauthorized("send the token that MYNAH_PROMETHEUS_AUTH_TOKEN holds");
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
            throw ApiException.BadRequest(problem.Message);
        }

        var name = LogLevels.NameOf(level);
        await database.WriteAsync(transaction => transaction.AuditAsync(caller.Name, "log.level", "the server", name));
        threshold.Level = level;
        return new LogLevelInfo(name);
    }
}
