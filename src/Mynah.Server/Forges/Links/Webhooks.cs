using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Forges.Users;

namespace Mynah.Server.Forges.Links;

/// <summary>Installs and removes this server's webhook on a forge's repository.</summary>
internal sealed class Webhooks(Database database, Sealer sealer, Site site, ServerOptions options)
{
    private const string Purpose = "forge hook";

    private string Endpoint => $"{options.Forges.HookUrl?.AbsoluteUri.TrimEnd('/') ?? site.Url}/api/hook";

    /// <summary>Replaces the repository's hook secret, and sets its keeper unless that is null.</summary>
    public Task LinkAsync(Transaction transaction, Repository repository, long? keeper) => transaction.Db.ExecuteAsync(
        """
        INSERT INTO forge_links (repository_id, keeper_id, sealed_hook_secret) VALUES (@Id, @keeper, @secret)
        ON CONFLICT (repository_id) DO UPDATE
        SET keeper_id = COALESCE(excluded.keeper_id, forge_links.keeper_id),
          sealed_hook_secret = excluded.sealed_hook_secret
        """,
        new { repository.Id, keeper, secret = Blob.Of(sealer.Seal(Tokens.New("mynah_hook"), Purpose)) });

    public async Task<string> SecretAsync(Repository repository) => sealer.Open(
        await database.ReadAsync(db => db.ExecuteScalarAsync<byte[]?>(
            "SELECT sealed_hook_secret FROM forge_links WHERE repository_id = @Id",
            new { repository.Id })) ?? throw Errors.NotFound(Guard.HiddenRepository),
        Purpose);

    /// <summary>Replaces any existing hook. The hook's address holds no secret, since forges show and log it.</summary>
    public async Task InstallAsync(ForgeSession session, Repository repository)
    {
        await RemoveAsync(session, repository);
        var url = $"{Endpoint}?forge_id={session.Forge.Id}&forge_remote_id={repository.ForgeRemoteId}";
        var id = await session.Driver.AddHookAsync(session.Api, repository, url, await SecretAsync(repository));
        await database.WriteAsync(transaction => transaction.Db.ExecuteAsync(
            "UPDATE forge_links SET hook_id = @hook WHERE repository_id = @Id",
            new { repository.Id, hook = id }));
    }

    /// <summary>Also removes webhooks for an earlier address of this server, and any that Woodpecker left.</summary>
    public async Task RemoveAsync(ForgeSession session, Repository repository)
    {
        var known = await database.ReadAsync(db => db.ExecuteScalarAsync<string?>(
            "SELECT hook_id FROM forge_links WHERE repository_id = @Id",
            new { repository.Id }));
        foreach (var hook in await session.Driver.HooksAsync(session.Api, repository))
        {
            var isOfAMirror = hook.Url.Contains("access_token=mynah_hook");
            if (hook.Id == known || (hook.Url.StartsWith(Endpoint + "?", StringComparison.Ordinal) && !isOfAMirror))
            {
                await session.Driver.RemoveHookAsync(session.Api, repository, hook.Id);
            }
        }
    }
}
