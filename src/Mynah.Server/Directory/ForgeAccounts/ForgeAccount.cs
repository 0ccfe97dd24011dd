using Mynah.Server.Directory.Repositories;

namespace Mynah.Server.Directory.ForgeAccounts;

/// <summary>A row of <c>forge_accounts</c>: a user's identity on one forge.</summary>
internal sealed record ForgeAccount
{
    public long Id { get; init; }

    public long ForgeId { get; init; }

    public long UserId { get; init; }

    public string RemoteId { get; init; } = "";

    public string Login { get; init; } = "";

    /// <summary>
    /// Whether the user was created from this account, and may sign in only while the forge accepts it.
    /// </summary>
    public bool IsPrimary { get; init; }

    /// <summary>Null after the tokens were revoked.</summary>
    public byte[]? SealedTokens { get; init; }

    public long TokenVersion { get; init; }

    /// <summary>When the forge's rate limit for this account ends.</summary>
    public long PauseEnd { get; init; }

    /// <summary>When the account's permissions were last read.</summary>
    public long Synced { get; init; }

    public ForgeAccountInfo ToInfo() => new(ForgeId, Login, IsPrimary, SealedTokens is not null, Synced / 1000);
}

internal static class AccountQueries
{
    public static Task<ForgeAccount?> FindAccountAsync(this DbConnection db, long id) =>
        db.QuerySingleOrDefaultAsync<ForgeAccount>("SELECT * FROM forge_accounts WHERE id = @id", new { id });

    /// <summary>Returns a user's accounts, the primary account first.</summary>
    public static async Task<List<ForgeAccount>> AccountsOfAsync(this DbConnection db, long user) =>
    [
        .. await db.QueryAsync<ForgeAccount>(
            "SELECT * FROM forge_accounts WHERE user_id = @user ORDER BY is_primary DESC, id",
            new { user }),
    ];

    /// <summary>
    /// Returns the account that the server uses for forge calls about a repository: that of its designated user (the
    /// keeper) or, if that user has lost access, another administrator's. Returns null if there is none.
    /// </summary>
    public static Task<ForgeAccount?> FindKeeperAsync(this DbConnection db, Repository repository) =>
        db.QueryFirstOrDefaultAsync<ForgeAccount>(
            """
            SELECT a.* FROM forge_accounts a
              JOIN forge_links l ON l.repository_id = @Id
              LEFT JOIN forge_grants g
                ON g.account_id = a.id AND g.kind = 'repository' AND g.remote_id = @ForgeRemoteId AND g.role = 'admin'
            WHERE a.forge_id = @forge AND a.sealed_tokens IS NOT NULL
              AND (g.role IS NOT NULL OR a.user_id = l.keeper_id)
            ORDER BY g.role IS NULL, a.user_id <> COALESCE(l.keeper_id, 0), a.id LIMIT 1
            """,
            new { repository.Id, repository.ForgeRemoteId, forge = repository.ForgeId ?? 0 });
}

internal sealed record ForgeUser(string Id, string Login, string Email, string AvatarUrl);
