using Microsoft.AspNetCore.HttpOverrides;
using Mynah.Server.Host.Web;

namespace Mynah.Server.Host;

/// <summary>The request pipeline, in order.</summary>
internal static class Middleware
{
    public static void AddTo(WebApplication app, ServerOptions options)
    {
        app.Use(SetSafeHeaders);
        app.Use(app.Services.GetRequiredService<ErrorReplies>().InvokeAsync);

        // With an empty list of proxies, the framework would trust every client's forwarded headers.
        if (options.TrustedProxies.Count > 0)
        {
            app.UseForwardedHeaders(Forwarding(options));
        }

        // A proxy may either keep or strip the public path prefix.
        app.UsePathBase(PathString.FromUriComponent(app.Services.GetRequiredService<Site>().BasePath));
        if (options.AgentListen?.Port is { } port)
        {
            app.Use((context, next) => context.Connection.LocalPort != port || IsForAgents(context.Request.Path)
                ? next(context)
                : throw Errors.NotFound("such route on the agents' port"));
        }

        app.UseWebSockets();
        app.UseRouting();
        app.Use(app.Services.GetRequiredService<AppPage>().AnswerUnknownAddressAsync);
        app.Use(app.Services.GetRequiredService<RouteGuard>().InvokeAsync);
    }

    private static bool IsForAgents(PathString path) =>
        path.StartsWithSegments("/api/agent") || path.StartsWithSegments("/git") || path == "/healthz";

    /// <summary>Sets default security and caching headers, which a handler may override.</summary>
    private static Task SetSafeHeaders(HttpContext context, RequestDelegate next)
    {
        var headers = context.Response.Headers;
        headers.XContentTypeOptions = "nosniff";
        headers.XFrameOptions = "DENY";
        headers.CacheControl = "no-store";
        return next(context);
    }

    /// <summary>The client is the last address in the header that is not a trusted proxy's.</summary>
    private static ForwardedHeadersOptions Forwarding(ServerOptions options)
    {
        var forwarding = new ForwardedHeadersOptions
        {
            ForwardedHeaders = ForwardedHeaders.XForwardedFor | ForwardedHeaders.XForwardedProto,
            ForwardLimit = null,
        };
        forwarding.KnownProxies.Clear();
        forwarding.KnownIPNetworks.Clear();
        foreach (var network in options.TrustedProxies)
        {
            forwarding.KnownIPNetworks.Add(network);
        }

        return forwarding;
    }
}
