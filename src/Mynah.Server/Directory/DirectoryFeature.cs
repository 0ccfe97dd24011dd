using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Groups;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Directory.Users;

namespace Mynah.Server.Directory;

/// <summary>Users, groups, repositories and permissions.</summary>
internal sealed class DirectoryFeature : Feature
{
    private const int MinSecretLength = 20;

    public override void AddServices(IServiceCollection services) => services
        .AddSingleton<Authenticator>()
        .AddSingleton<FailedSignIns>()
        .AddSingleton<Guard>()
        .AddSingleton<SignIns>()
        .AddSingleton<RepositoryCreator>()
        .AddSingleton<RepositorySettings>();

    public override Task PrepareAsync(IServiceProvider services)
    {
        var options = services.GetRequiredService<ServerOptions>();
        var log = services.GetRequiredService<ILogger<DirectoryFeature>>();
        WarnIfShort(log, "MYNAH_ADMIN_TOKEN", options.AdminToken);
        WarnIfShort(log, "MYNAH_AGENT_SECRET", options.AgentSecret);
        WarnIfShort(log, "MYNAH_PROMETHEUS_AUTH_TOKEN", options.PrometheusToken);
        return services.GetRequiredService<Database>().WriteAsync(async transaction =>
        {
            var first = await transaction.Db.FirstAdministratorAsync()
                ?? await transaction.CreateUserAsync("admin", isAdmin: true);
            await transaction.Db.ExecuteAsync($"DELETE FROM tokens WHERE kind = '{TokenRow.Printed}'");
            await ConfigureTokenAsync(transaction, first, options.AdminToken);
        });
    }

    public override void MapRoutes(IEndpointRouteBuilder routes)
    {
        AuditRoutes.Map(routes);
        SessionRoutes.Map(routes);
        TokenRoutes.Map(routes);
        GroupRoutes.Map(routes);
        RepositoryMemberRoutes.Map(routes);
        ReaderRoutes.Map(routes);
    }

    private static void WarnIfShort(ILogger log, string name, string? secret)
    {
        if (secret is { Length: > 0 and < MinSecretLength })
        {
            log.Warn(
                $"{name} is shorter than {MinSecretLength} characters, and could be guessed; "
                + "\"openssl rand -hex 32\" makes a good one");
        }
    }

    private static async Task ConfigureTokenAsync(Transaction transaction, User first, string? token)
    {
        var known = token is null ? null : await transaction.Db.FindApiTokenAsync(token, transaction.Now);
        if (known is { Kind: TokenRow.Configured } && known.UserId == first.Id)
        {
            // The token is unchanged, so the sessions that were started with it stay valid.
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
