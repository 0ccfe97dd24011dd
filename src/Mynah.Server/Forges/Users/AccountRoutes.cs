using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Secrets.Vaults;

namespace Mynah.Server.Forges.Users;

/// <summary>The caller's own accounts on forges.</summary>
internal static class AccountRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        var own = routes.MapGroup("/api/user").Allow(Audience.Users);
        own.MapGet("/forges", ListAsync);
        own.MapDelete("/forges/{forge_id:long}", DisconnectAsync);
        own.MapPost("/repos/refresh", RefreshAsync);
    }

    private static async Task<List<ForgeAccountInfo>> ListAsync(Caller caller, Database database) =>
        (await database.ReadAsync(db => db.AccountsOfAsync(caller.UserId))).ConvertAll(account => account.ToInfo());

    private static Task<NoContent> DisconnectAsync(Caller caller, Database database, long forge_id) =>
        database.WriteAsync(async transaction =>
        {
            var account = (await transaction.Db.AccountsOfAsync(caller.UserId)).Find(one => one.ForgeId == forge_id)
                ?? throw Errors.NotFound("account of yours on that forge");
            if (account.IsPrimary)
            {
                throw Errors.Conflict("you sign in with this account, so it goes only with your user");
            }

            await transaction.ReplaceGrantsAsync(account, []);
            await transaction.Db.ExecuteAsync("DELETE FROM forge_accounts WHERE id = @Id", new { account.Id });
            await transaction.AuditAsync(caller.Name, "account.disconnect", caller.Name, account.Login);
            return TypedResults.NoContent();
        });

    private static async Task<Ok<string>> RefreshAsync(
        Caller caller,
        Database database,
        AccountSync sync,
        CancellationToken cancel)
    {
        var accounts = await database.ReadAsync(db => db.AccountsOfAsync(caller.UserId));
        var connected = accounts.Where(account => account.SealedTokens is not null);
        await Task.WhenAll(connected.Select(account => sync.SyncAsync(account, cancel)));
        return TypedResults.Ok("Ok");
    }
}
