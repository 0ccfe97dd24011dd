using Mynah.Server.Data;
using Mynah.Server.Hosting;

namespace Mynah.Server.Accounts;

internal sealed class AccountsFeature : Feature
{
    /// <summary>The first administrator exists from the first start, and has the configured token and no earlier one.</summary>
    public override Task PrepareAsync(IServiceProvider services) =>
        services.GetRequiredService<Database>().WriteAsync(async transaction =>
        {
            var first = await transaction.Db.QueryFirstOrDefaultAsync<User>("SELECT * FROM users WHERE is_admin ORDER BY id")
                ?? await transaction.CreateUserAsync("admin", isAdmin: true);
            await transaction.Db.ExecuteAsync("DELETE FROM tokens WHERE kind = 'configured'");
            if (services.GetRequiredService<ServerOptions>().AdminToken is { } token)
            {
                await transaction.AddTokenAsync(first, "configured", "MYNAH_ADMIN_TOKEN", token);
            }
        });
}
