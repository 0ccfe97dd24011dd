using Mynah.Server.Directory.Access;

namespace Mynah.Server.Secrets.Keys;

internal static class KeyRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/secrets-key", (KeyManager keys) => keys.Info).Allow(Audience.Administrators);
        routes.MapPost("/api/secrets-key/rotate", (KeyManager keys, Caller caller) => keys.RotateAsync(caller))
            .Allow(Audience.Administrators);
    }
}
