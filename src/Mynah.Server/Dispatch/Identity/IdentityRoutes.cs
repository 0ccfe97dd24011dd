using Mynah.Protocol.Agents;
using Mynah.Server.Directory.Access;

namespace Mynah.Server.Dispatch.Identity;

/// <summary>The routes for OpenID Connect tokens, which prove a step's identity to other services.</summary>
internal static class IdentityRoutes
{
    private const string KeySetPath = "/.well-known/jwks.json";

    public static void Map(IEndpointRouteBuilder routes)
    {
        var open = routes.MapGroup("").Allow(Audience.Anyone).ExcludeFromDescription();
        open.MapGet("/.well-known/openid-configuration", Describe);
        open.MapGet(KeySetPath, async (SigningKeys keys) =>
            new PublicKeySet((await keys.PublishedAsync()).ConvertAll(key => key.ToPublic())));

        routes.MapGet("/api/identity-keys", ListAsync).Allow(Audience.Administrators);
        routes.MapPost("/api/identity-keys/rotate", RotateAsync).Allow(Audience.Administrators);
        routes.MapPost("/api/agent/workflows/{workflow_id:long}/id-tokens", SignAsync)
            .Allow(Audience.LeaseHolder)
            .ExcludeFromDescription();
    }

    private static OpenIdConfiguration Describe(Site site) => new(
        site.Url,
        site.Url + KeySetPath,
        ResponseTypesSupported: ["id_token"],
        SubjectTypesSupported: ["public"],
        IdTokenSigningAlgValuesSupported: [SigningKey.Algorithm],
        ScopesSupported: ["openid"],
        StepIdentity.ClaimNames);

    private static async Task<List<SigningKeyInfo>> ListAsync(SigningKeys keys) =>
        (await keys.PublishedAsync()).ConvertAll(key => key.ToInfo());

    private static async Task<List<SigningKeyInfo>> RotateAsync(SigningKeys keys, Caller caller, bool? revoke)
    {
        await keys.RotateAsync(caller, revoke ?? false);
        return await ListAsync(keys);
    }

    private static async Task<IResult> SignAsync(TokenIssuer issuer, Caller caller, int step) =>
        TypedResults.Json(await issuer.SignAsync(caller.Workflow!, step), AgentJson.Default.DictionaryStringString);
}
