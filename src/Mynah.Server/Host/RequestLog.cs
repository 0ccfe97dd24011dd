using System.Diagnostics;
using Microsoft.AspNetCore.Hosting;

namespace Mynah.Server.Host;

/// <summary>
/// Logs each request at debug level by route pattern, since the path and query may hold a credential.
/// </summary>
internal sealed partial class RequestLog(ILogger<RequestLog> log) : IStartupFilter
{
    public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) => app =>
        next(app.Use(rest => context => log.IsEnabled(LogLevel.Debug) ? TimeAsync(context, rest) : rest(context)));

    private async Task TimeAsync(HttpContext context, RequestDelegate next)
    {
        var start = Stopwatch.GetTimestamp();
        await next(context);
        var route = (context.GetEndpoint() as RouteEndpoint)?.RoutePattern.RawText ?? "(no route)";
        var milliseconds = (long)Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        Answered(log, context.Request.Method, route, context.Response.StatusCode, milliseconds);
    }

    [LoggerMessage(LogLevel.Debug, "{Method} {Route}: {Status} in {Milliseconds} ms")]
    private static partial void Answered(ILogger log, string method, string route, int status, long milliseconds);
}
