using Mynah.Server.Directory.Access;

namespace Mynah.Server.Triggers.Pushes;

internal static class GitRoutes
{
    public static void Map(IEndpointRouteBuilder routes) => routes
        .MapMethods("/git/{**path}", ["GET", "POST", "PUT"], HandleAsync)
        .Allow(Audience.CheckedByHandler)
        .ExcludeFromDescription();

    private static Task HandleAsync(
        HttpContext context,
        Caller caller,
        string? path,
        SmartHttpRoutes git,
        LfsRoutes lfs)
    {
        // Git sends its credentials only after a challenge.
        if (caller is { User: null, Workflow: null, Step: null })
        {
            context.Response.Headers.WWWAuthenticate = "Basic realm=\"Mynah\"";
        }

        context.Response.Headers.CacheControl = "no-cache";
        var service = context.Request.Query["service"].ToString();
        return (context.Request.Method, (path ?? "").Split('/')) switch
        {
            ("GET", [.. var name, "info", "refs"]) when service is SmartHttpRoutes.Fetch or SmartHttpRoutes.Push =>
                git.AdvertiseAsync(context, caller, NameOf(name), service),
            ("POST", [.. var name, SmartHttpRoutes.Fetch]) => git.SendAsync(context, caller, NameOf(name)),
            ("POST", [.. var name, SmartHttpRoutes.Push]) => git.ReceiveAsync(context, caller, NameOf(name)),
            ("POST", [.. var name, "info", "lfs", "objects", "batch"]) => lfs.BatchAsync(context, caller, NameOf(name)),
            ("GET", [.. var name, "info", "lfs", "objects", var id]) =>
                lfs.SendAsync(context, caller, NameOf(name), id),
            ("PUT", [.. var name, "info", "lfs", "objects", var id]) =>
                lfs.ReceiveAsync(context, caller, NameOf(name), id),
            _ => throw Errors.NotFound("such route; git's smart protocol and LFS's basic transfer are served"),
        };
    }

    private static string NameOf(string[] segments) => string.Join('/', segments) is var name
        && name.EndsWith(".git", StringComparison.Ordinal)
            ? name[..^".git".Length]
            : name;
}
