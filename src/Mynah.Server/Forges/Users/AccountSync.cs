using System.Net;
using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Directory.Users;
using Mynah.Server.Forges.Calls;
using Mynah.Server.Forges.Hooks;
using Mynah.Server.Forges.Links;
using Mynah.Server.Forges.Queues;
using Mynah.Server.Secrets.Vaults;

namespace Mynah.Server.Forges.Users;

/// <summary>A user's identity and permissions on a forge.</summary>
/// <param name="User">The user on the forge.</param>
/// <param name="Time">When the server began reading the state.</param>
internal sealed record AccountState(ForgeUser User, long Time)
{
    /// <summary>False if the user is in none of the organisations that may sign in.</summary>
    public bool IsAdmitted { get; init; }

    public List<Membership> Memberships { get; init; } = [];

    public List<ForgeRepository> Repositories { get; init; } = [];
}

/// <summary>Reads an account's permissions from its forge, and applies them.</summary>
internal sealed class AccountSync(Database database, ForgeSessions sessions, ServerOptions options)
{
    public const string Outsider = "the account is in none of the organisations that may sign in";

    private const int MaxEmailLength = 254;
    private const int MaxUrlLength = 500;

    public async Task<AccountState> ReadAsync(ForgeApi api) =>
        await ReadAsync(api, await api.Forge.Driver.UserAsync(api));

    /// <summary>Returns the repositories in which the account has a role. An outage changes nothing.</summary>
    public async Task<List<ForgeRepository>> SyncAsync(ForgeAccount account, CancellationToken cancel)
    {
        var session = await sessions.OpenAsync(account, cancel);
        ForgeUser user;
        try
        {
            user = await session.Driver.UserAsync(session.Api);
        }
        catch (ForgeException error) when (error is { Fault: ForgeFault.OutOfReach, Status: HttpStatusCode.Forbidden })
        {
            // The account is blocked on the forge.
            throw await RevokeAsync(session, error.Message);
        }

        if (user.Id != account.RemoteId)
        {
            throw await RevokeAsync(session, "the token is another user's");
        }

        var state = await ReadAsync(session.Api, user);
        if (!state.IsAdmitted)
        {
            throw await RevokeAsync(session, Outsider);
        }

        await database.WriteAsync(transaction => ApplyAsync(transaction, session.Forge, account, state));
        return state.Repositories;
    }

    /// <summary>Does nothing if the account has been revoked meanwhile, or a newer state is stored.</summary>
    public async Task ApplyAsync(Transaction transaction, Forge forge, ForgeAccount account, AccountState state)
    {
        var person = state.User;
        var due = transaction.Now + (long)options.Forges.SyncInterval.TotalMilliseconds;
        var isNewest = await transaction.Db.ExecuteAsync(
            """
            UPDATE forge_accounts SET login = @Login, synced = @Time, sync_due = COALESCE(sync_due, @due)
            WHERE id = @Id AND synced <= @Time AND sealed_tokens IS NOT NULL
            """,
            new { account.Id, person.Login, state.Time, due }) > 0;
        if (!isNewest)
        {
            return;
        }

        transaction.Notify(Topic.ForgeAccounts);
        if (account.IsPrimary)
        {
            await FollowPersonAsync(transaction, forge, account, person);
        }

        ForgeGrant[] grants =
        [
            new(ForgeGrant.InOwner, person.Id, Role.Admin),
            .. state.Memberships.Select(org =>
                new ForgeGrant(ForgeGrant.InOwner, org.OwnerId, org.IsOwner ? Role.Admin : Role.Read)),
            .. state.Repositories.Select(repository =>
                new ForgeGrant(ForgeGrant.InRepository, repository.Id, repository.Role)),
        ];
        await transaction.ReplaceGrantsAsync(account, [.. grants.DistinctBy(grant => (grant.Kind, grant.RemoteId))]);
        await NoticeChangesAsync(transaction, account, state);
    }

    private async Task<AccountState> ReadAsync(ForgeApi api, ForgeUser user)
    {
        var (forge, time) = (api.Forge, database.Now);
        var memberships = await forge.Driver.MembershipsAsync(api, user);
        var allowed = await database.ReadAsync(db => db.NamesForAsync(forge, options.Forges.Orgs));
        allowed.UnionWith(forge.Orgs.Split(',', StringSplitOptions.RemoveEmptyEntries));
        if (allowed.Count + options.Forges.Orgs.Count > 0 && !memberships.Exists(org => allowed.Contains(org.Path)))
        {
            return new AccountState(user, time);
        }

        var repositories = await forge.Driver.RepositoriesAsync(api);
        return new AccountState(user, time)
        {
            IsAdmitted = true,
            Memberships = memberships,
            Repositories = [.. repositories.Where(one => one.Role > Role.None).DistinctBy(one => one.Id)],
        };
    }

    private async Task<ForgeException> RevokeAsync(ForgeSession session, string why)
    {
        await database.WriteAsync(async transaction =>
        {
            // Reread the account, because its tokens may have been renewed during the sync.
            if (await transaction.Db.FindAccountAsync(session.Account.Id) is { } account)
            {
                await AccountWriter.RevokeAsync(transaction, session.Forge, account, why);
            }
        });
        return new ForgeException(ForgeFault.SignedOut, why);
    }

    private static async Task FollowPersonAsync(
        Transaction transaction,
        Forge forge,
        ForgeAccount account,
        ForgeUser person)
    {
        await ForgePaths.FollowAsync(transaction, forge, ForgeOwner.Of(person), parent: null);
        var email = person.Email.Length > MaxEmailLength || person.Email.Any(char.IsControl) ? "" : person.Email;
        var avatar = person.AvatarUrl.Length > MaxUrlLength ? "" : person.AvatarUrl;
        await UserWriter.SetProfileAsync(transaction, account.UserId, email, avatar);
    }

    /// <summary>
    /// Queues an update for renamed repositories, since only GitHub sends a hook for a rename. Also retries work that
    /// waited for an account with access.
    /// </summary>
    private static async Task NoticeChangesAsync(Transaction transaction, ForgeAccount account, AccountState state)
    {
        var theirs = state.Repositories.ToDictionary(repository => repository.Id);
        var known = await transaction.Db.QueryAsync<Repository>(
            """
            SELECT repositories.* FROM repository_members JOIN repositories ON repositories.id = repository_id
            WHERE user_id = @UserId AND forge_id = @ForgeId AND role = 'admin'
            """,
            new { account.UserId, account.ForgeId });
        foreach (var stored in known)
        {
            if (theirs.GetValueOrDefault(stored.ForgeRemoteId) is { } found && !found.Matches(stored))
            {
                await Inbox.ReceiveAsync(transaction, stored, new ForgeEvent(found));
            }
            else if (account.SealedTokens is null)
            {
                await ForgeQueueQueries.RetryNowAsync(transaction, stored);
            }
        }
    }
}
