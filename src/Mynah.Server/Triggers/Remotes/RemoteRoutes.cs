using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Forges.Hooks;

namespace Mynah.Server.Triggers.Remotes;

internal static class RemoteRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        const string Remote = "/api/repos/{repo_id:long}/remote";

        routes.MapGet(Remote, (Repository repository, RemoteSources remotes) => remotes.DescribeAsync(repository))
            .Allow(Audience.RepositoryAdministrators);
        routes.MapPut(Remote, ChangeAsync).Allow(Audience.RepositoryAdministrators);
        routes.MapPost("/api/hook", ReceiveHookAsync).Allow(Audience.CheckedByHandler);
    }

    private static async Task<RemoteInfo> ChangeAsync(
        RemoteSettings settings,
        Caller caller,
        Repository repository,
        RemoteSources remotes,
        CancellationToken cancel)
    {
        await remotes.ChangeAsync(caller, repository, settings, cancel);
        return await remotes.DescribeAsync(repository);
    }

    /// <summary>A forge's webhook has a <c>forge_id</c>. Any other webhook is for a mirror.</summary>
    private static async Task<Results<Accepted, NoContent>> ReceiveHookAsync(
        long? forge_id,
        string? forge_remote_id,
        string? access_token,
        HttpContext context,
        Database database,
        HookRoutes forges)
    {
        if (forge_id is null)
        {
            return await RequestFetchAsync(access_token, context, database);
        }

        return await forges.ReceiveAsync(context, forge_id.Value, forge_remote_id ?? "")
            ? TypedResults.Accepted((string?)null)
            : TypedResults.NoContent();
    }

    /// <summary>Ignores the untrusted body. The fetch finds out what changed.</summary>
    private static async Task<NoContent> RequestFetchAsync(string? access_token, HttpContext context, Database database)
    {
        var hash = Tokens.Hash(access_token ?? BearerToken.Of(context.Request) ?? "");
        var repository = await database.ReadAsync(db => db.ExecuteScalarAsync<long?>(
            "SELECT repository_id FROM remotes WHERE hook_hash = @hash",
            new { hash })) ?? throw Errors.Unauthenticated("the hook's token is missing, or is not known");

        Bodies.SetLimit(context, HookRoutes.MaxBytes);
        await database.WriteAsync(transaction => RemoteFetcher.RequestFetchAsync(transaction, repository));
        return TypedResults.NoContent();
    }
}
