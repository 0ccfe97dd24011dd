using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Groups;
using Mynah.Server.Directory.Users;
using Mynah.Server.Forges;
using Mynah.Server.Forges.Links;
using Mynah.Server.Forges.Users;

namespace Mynah.Server.Admin.Importing;

/// <summary>Imports the users, each with the forge account that they sign in with.</summary>
/// <param name="import">The import's source, transaction and report.</param>
/// <param name="forges">The imported forges.</param>
/// <param name="oauth">Encrypts the forge's tokens; null to leave the tokens out.</param>
internal sealed class UserImport(ImportContext import, ForgeImport forges, OAuth? oauth)
{
    private readonly Transaction _transaction = import.Transaction;
    private readonly Dictionary<long, long?> _ids = [];

    /// <summary>The accounts that this import created, by Woodpecker user id.</summary>
    public Dictionary<long, ForgeAccount> NewAccounts { get; } = [];

    /// <summary>Returns null if the user was left out.</summary>
    public long? IdOf(long theirs) => _ids.GetValueOrDefault(theirs);

    public async Task RunAsync()
    {
        foreach (var row in await import.Source.AllAsync("users"))
        {
            _ids[row.Id] = (await ImportAsync(row))?.Id;
        }
    }

    /// <summary>
    /// Creates an administrator if there is none. The server would create "admin" at start-up, but cannot if an
    /// imported user or group has that name.
    /// </summary>
    public async Task EnsureAdministratorAsync()
    {
        var login = "admin";
        for (var attempt = 2; await _transaction.Db.FindGroupAsync(login) is not null; attempt++)
        {
            login = $"admin-{attempt}";
        }

        if (await _transaction.Db.FirstAdministratorAsync() is null)
        {
            await _transaction.CreateUserAsync(login, isAdmin: true);
            import.Remark($"user {login}", "made to be the administrator, since none was imported");
        }
    }

    private async Task<User?> ImportAsync(SourceRow row)
    {
        var title = $"user {row.Text("login")}";
        if (forges.Of(row) is not { } forge)
        {
            import.LeaveOut(title, "their forge is left out");
            return null;
        }

        // A user who was added by hand and never signed in has no id on the forge yet.
        var remoteId = row.Text("forge_remote_id") is not "0" and var id ? id : "";
        var known = await _transaction.Db.QueryFirstOrDefaultAsync<User>(
            """
            SELECT users.* FROM forge_accounts JOIN users ON users.id = user_id
            WHERE forge_id = @Id AND remote_id = @remoteId
            """,
            new { forge.Id, remoteId });
        if (remoteId.Length == 0
            && await _transaction.Db.FindNamedOwnerAsync(forge, row.Text("login"), parent: null) is { } named
            && await _transaction.Db.FindOwnersGroupAsync(forge.Id, named.Id) is { UserId: { } user })
        {
            known = await _transaction.Db.UserAsync(user);
        }

        var key = $"{forge.Id} {(remoteId.Length > 0 ? remoteId : row.Text("login"))}";
        return known is not null
            ? import.Keep(Imported.Users, known)
            : await import.AddAsync(Imported.Users, title, key, () => AddAsync(row, forge, remoteId));
    }

    private async Task<User> AddAsync(SourceRow row, Forge forge, string remoteId)
    {
        var login = Texts.Required("login", row.Text("login"));
        var owner = remoteId.Length > 0 ? new ForgeOwner(remoteId, login) : ForgeOwner.KnownByName(login);
        var group = await ForgePaths.FollowAsync(_transaction, forge, owner, parent: null);
        var user = group.UserId is { } invited
            ? await _transaction.Db.UserAsync(invited)
            : await _transaction.CreateUserAsync(group);
        await UserWriter.SetProfileAsync(_transaction, user.Id, row.Text("email"), row.Url("avatar"));
        await (row.Flag("admin") ? UserWriter.PromoteAsync(_transaction, user.Id) : Task.CompletedTask);
        if (user.Login != login)
        {
            import.Remark($"user {login}", $"is {user.Login} here");
        }

        await Invitations.DeleteAsync(_transaction, user.Id);
        await (remoteId.Length > 0
            ? ConnectAsync(row, forge, user)
            : Invitations.InviteAsync(_transaction, user, forge.Id, isExplicit: false));
        return user;
    }

    private async Task ConnectAsync(SourceRow row, Forge forge, User user)
    {
        if ((await _transaction.Db.AccountsOfAsync(user.Id)).Exists(account => account.ForgeId == forge.Id))
        {
            throw Errors.Conflict($"{user.Login} has another account on that forge here");
        }

        var (access, refresh) = (row.Text("access_token"), row.Text("refresh_token"));
        var box = access.Length == 0 || access.Any(char.IsControl)
            ? null
            : oauth?.Seal(new OAuthTokens(access, refresh, refresh.Length > 0 ? row.Time("expiry") : null));
        NewAccounts[row.Id] = await AccountWriter.AddAsync(_transaction, new ForgeAccount
        {
            ForgeId = forge.Id,
            UserId = user.Id,
            RemoteId = row.Text("forge_remote_id"),
            Login = row.Text("login"),
            IsPrimary = true,
            SealedTokens = box,
        });
    }
}
