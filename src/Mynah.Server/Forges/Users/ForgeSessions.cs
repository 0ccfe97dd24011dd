using System.Net;
using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Forges.Calls;

namespace Mynah.Server.Forges.Users;

/// <summary>A forge's API, called with one account's token.</summary>
internal sealed record ForgeSession(Forge Forge, ForgeAccount Account, ForgeApi Api)
{
    public IForge Driver => Forge.Driver;

    public Task<ForgeRepository> RepositoryAsync(string id) => Driver.RepositoryAsync(Api, id, Account.RemoteId);
}

/// <summary>
/// Calls forges with the accounts' tokens, and renews the tokens. A refresh token works only once, so one caller across
/// all servers does the renewal while the others wait for the account's row to change.
/// </summary>
internal sealed class ForgeSessions(Database database, ForgeHttp http, OAuth oauth)
{
    private static readonly TimeSpan RenewalLease = ForgeHttp.TimeLimit * 2;
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);

    /// <summary>Creates an API client for a token that is not stored yet.</summary>
    public ForgeApi With(Forge forge, string token, CancellationToken cancel) =>
        new(forge, describe => SendOnceAsync(forge, describe, token, cancel));

    public async Task<ForgeSession> OpenAsync(ForgeAccount account, CancellationToken cancel)
    {
        var forge = await database.ReadAsync(db => db.ForgeAsync(account.ForgeId));
        return new ForgeSession(forge, account, new(forge, describe => SendAsync(forge, account.Id, describe, cancel)));
    }

    /// <summary>Opens a session as the repository's keeper, or else as another of its administrators.</summary>
    public async Task<ForgeSession> OpenAsync(Repository repository, CancellationToken cancel) => await OpenAsync(
        await database.ReadAsync(db => db.FindKeeperAsync(repository)) ?? throw new ForgeException(
            ForgeFault.SignedOut,
            $"nobody who administers {repository.ForgeName} on the forge is signed in here"),
        cancel);

    /// <summary>Returns a current access token, for git.</summary>
    public async Task<string> TokenAsync(ForgeSession session, CancellationToken cancel) =>
        (await CurrentAsync(session.Forge, session.Account.Id, cancel)).Tokens.Access;

    private async Task<ForgeReply> SendAsync(
        Forge forge,
        long id,
        Func<HttpRequestMessage> describe,
        CancellationToken cancel)
    {
        var held = await CurrentAsync(forge, id, cancel);
        if (held.Account.PauseEnd - database.Now is > 0 and var left)
        {
            var limit = $"{forge.Driver.Name}'s rate limit for {held.Account.Login} is used up";
            throw new ForgeException(ForgeFault.Unavailable, limit) { RetryAfter = TimeSpan.FromMilliseconds(left) };
        }

        var reply = await SendOnceAsync(forge, describe, held.Tokens.Access, cancel);
        if (IsRejection(reply))
        {
            held = await RenewAsync(forge, held, cancel);
            reply = await SendOnceAsync(forge, describe, held.Tokens.Access, cancel);
        }

        if (reply.Pause is { } pause)
        {
            await database.WriteAsync(transaction => transaction.Db.ExecuteAsync(
                "UPDATE forge_accounts SET pause_end = @until WHERE id = @id",
                new { id, until = transaction.Now + (long)pause.TotalMilliseconds }));
        }

        return reply;
    }

    private async Task<ForgeReply> SendOnceAsync(
        Forge forge,
        Func<HttpRequestMessage> describe,
        string token,
        CancellationToken cancel)
    {
        using var request = describe();
        request.Headers.TryAddWithoutValidation("Authorization", $"Bearer {token}");
        return await http.SendAsync(forge, request, cancel);
    }

    private async Task<Held> CurrentAsync(Forge forge, long id, CancellationToken cancel) =>
        await ReadAsync(forge, id) is var held && held.Tokens.RenewAt <= database.Now
            ? await RenewAsync(forge, held, cancel)
            : held;

    private async Task<Held> ReadAsync(Forge forge, long id) =>
        await database.ReadAsync(db => db.FindAccountAsync(id)) is { SealedTokens: { } box } account
            ? new Held(account, oauth.Open(box))
            : throw new ForgeException(
                ForgeFault.SignedOut,
                $"{forge.Driver.Name} no longer lets this server in; sign in with it again");

    private async Task<Held> RenewAsync(Forge forge, Held stale, CancellationToken cancel)
    {
        while (true)
        {
            var held = await ReadAsync(forge, stale.Account.Id);
            if (held.Account.TokenVersion != stale.Account.TokenVersion)
            {
                return held;
            }

            if (await ClaimAsync(held.Account))
            {
                await ReplaceAsync(forge, held);
                return await ReadAsync(forge, held.Account.Id);
            }

            await Task.Delay(PollInterval, cancel);
        }
    }

    private Task<bool> ClaimAsync(ForgeAccount account) => database.WriteAsync(async transaction =>
        await transaction.Db.ExecuteAsync(
            """
            UPDATE forge_accounts SET renewal_end = @until
            WHERE id = @Id AND token_version = @TokenVersion AND renewal_end <= @Now
            """,
            new
            {
                account.Id,
                account.TokenVersion,
                transaction.Now,
                until = transaction.Now + (long)RenewalLease.TotalMilliseconds,
            }) > 0);

    private async Task ReplaceAsync(Forge forge, Held held)
    {
        var account = held.Account;
        try
        {
            var tokens = held.Tokens.Refresh.Length > 0
                ? await oauth.RefreshAsync(forge, held.Tokens)
                : await ConfirmAsync(forge, held.Tokens);
            await database.WriteAsync(transaction => transaction.Db.ExecuteAsync(
                """
                UPDATE forge_accounts SET sealed_tokens = @box, token_version = token_version + 1, renewal_end = 0
                WHERE id = @Id AND token_version = @TokenVersion
                """,
                new { account.Id, account.TokenVersion, box = Blob.Of(oauth.Seal(tokens)) }));
        }
        catch (ForgeException error) when (error.Fault == ForgeFault.SignedOut)
        {
            await database.WriteAsync(transaction =>
                AccountWriter.RevokeAsync(transaction, forge, account, error.Message));
        }
        catch (ForgeException)
        {
            await database.WriteAsync(transaction => transaction.Db.ExecuteAsync(
                "UPDATE forge_accounts SET renewal_end = 0 WHERE id = @Id AND token_version = @TokenVersion",
                new { account.Id, account.TokenVersion }));
            throw;
        }
    }

    /// <summary>
    /// Retries a rejected token that cannot be renewed, because a forge can reject a token by mistake. The account is
    /// revoked only after the second rejection.
    /// </summary>
    private async Task<OAuthTokens> ConfirmAsync(Forge forge, OAuthTokens tokens)
    {
        await forge.Driver.UserAsync(With(forge, tokens.Access, CancellationToken.None));
        return tokens;
    }

    private static bool IsRejection(ForgeReply reply) =>
        reply is { Status: HttpStatusCode.Unauthorized, Json: not null };

    private sealed record Held(ForgeAccount Account, OAuthTokens Tokens);
}
