using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Hosting;

namespace Mynah.Server.Accounts;

/// <summary>Users, and how they prove who they are.</summary>
internal sealed class AccountsFeature : Feature
{
    public override void AddServices(IServiceCollection services) => services
        .AddSingleton<SignIns>()
        .AddSingleton<Welcome>();

    /// <summary>There is an administrator from the first start, and no token of an earlier start lingers.</summary>
    public override Task PrepareAsync(IServiceProvider services) =>
        services.GetRequiredService<Database>().WriteAsync(async transaction =>
        {
            var first = await transaction.Db.FirstAdministratorAsync()
                ?? await transaction.CreateUserAsync("admin", isAdmin: true);
            await transaction.Db.ExecuteAsync($"DELETE FROM tokens WHERE kind = '{TokenRow.Printed}'");
            await ConfigureTokenAsync(transaction, first, services.GetRequiredService<ServerOptions>().AdminToken);
        });

    public override void MapRoutes(IEndpointRouteBuilder routes)
    {
        SessionRoutes.Map(routes);
        TokenRoutes.Map(routes);
        UserRoutes.Map(routes);
    }

    private static async Task ConfigureTokenAsync(Transaction transaction, User first, string? token)
    {
        var known = token is null ? null : await transaction.Db.FindApiTokenAsync(token, transaction.Now);
        if (known is { Kind: TokenRow.Configured } && known.UserId == first.Id)
        {
            // It stays, and so do the sessions that were started with it.
            return;
        }

        // The operator may have chosen a token that the server made earlier.
        await transaction.Db.ExecuteAsync(
            $"DELETE FROM tokens WHERE kind = '{TokenRow.Configured}' OR hash = @hash",
            new { hash = Tokens.Hash(token ?? "") });
        if (!string.IsNullOrEmpty(token))
        {
            await transaction.AddTokenAsync(first, TokenRow.Configured, "MYNAH_ADMIN_TOKEN", token);
        }
    }
}
