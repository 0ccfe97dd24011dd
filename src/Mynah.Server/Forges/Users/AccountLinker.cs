using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Users;
using Mynah.Server.Forges.Links;

namespace Mynah.Server.Forges.Users;

/// <summary>Decides whether a forge's user may sign in, and as which user of this server.</summary>
internal sealed class AccountLinker(
    Database database,
    ForgeSessions sessions,
    AccountSync sync,
    OAuth oauth,
    ServerOptions options)
{
    /// <param name="forge">The forge that issued the tokens.</param>
    /// <param name="tokens">The newly issued tokens.</param>
    /// <param name="userId">The user to link the account to; null to sign in as the account's own user.</param>
    /// <param name="cancel">Cancels the calls to the forge.</param>
    /// <exception cref="SignInRefusal">The user may not sign in.</exception>
    public async Task<User> AdmitAsync(Forge forge, OAuthTokens tokens, long? userId, CancellationToken cancel)
    {
        var state = await sync.ReadAsync(sessions.With(forge, tokens.Access, cancel));
        var admins = await database.ReadAsync(db => db.NamesForAsync(forge, options.Forges.Admins));
        var isAdmin = admins.Contains(state.User.Login);
        var admitted = await database.WriteAsync(async transaction =>
        {
            var known = await transaction.Db.QuerySingleOrDefaultAsync<ForgeAccount>(
                "SELECT * FROM forge_accounts WHERE forge_id = @forge AND remote_id = @Id",
                new { forge = forge.Id, state.User.Id });
            if (!state.IsAdmitted)
            {
                if (known is not null)
                {
                    await AccountWriter.RevokeAsync(transaction, forge, known, AccountSync.Outsider);
                }

                return null;
            }

            var account = known is null && userId is null
                ? await RegisterAsync(transaction, forge, state.User, mayJoin: isAdmin || options.Forges.IsOpen)
                : known ?? await ConnectAsync(transaction, forge, state.User, userId!.Value, isPrimary: false);
            if ((userId ?? account.UserId) != account.UserId)
            {
                throw new SignInRefusal("account_taken");
            }

            await StoreAsync(transaction, account, tokens);
            await sync.ApplyAsync(transaction, forge, account, state);
            return await PromoteAsync(transaction, forge, await transaction.Db.UserAsync(account.UserId), isAdmin);
        });
        return admitted ?? throw new SignInRefusal("org_access_denied");
    }

    /// <summary>A matching login links to an existing user only if an administrator invited that user.</summary>
    private static async Task<ForgeAccount> RegisterAsync(
        Transaction transaction,
        Forge forge,
        ForgeUser person,
        bool mayJoin)
    {
        var expected = await Invitations.FindExpectedUserAsync(transaction.Db, forge, person);
        if (expected is { IsPrimary: false })
        {
            return await ConnectAsync(transaction, forge, person, expected.UserId, isPrimary: false);
        }

        var user = expected is null ? null : await transaction.Db.UserAsync(expected.UserId);
        if (user is null && !mayJoin)
        {
            throw new SignInRefusal("registration_closed");
        }

        // The user's group may exist already, if someone else activated one of the user's repositories.
        var group = await transaction.Db.FindOwnersGroupAsync(forge.Id, person.Id);
        if (user is null)
        {
            group ??= await ForgePaths.FollowAsync(transaction, forge, ForgeOwner.Of(person), parent: null);
            user = await transaction.CreateUserAsync(group);
            await transaction.AuditAsync(user.Login, "user.create", user.Login, $"by signing in with {forge.Url}");
        }
        else if (group is null)
        {
            var own = await transaction.Db.OwnGroupAsync(user);
            await ForgePaths.MapOwnerAsync(transaction, forge, ForgeOwner.Of(person), own);
        }

        return await ConnectAsync(transaction, forge, person, user.Id, isPrimary: true);
    }

    private static async Task<ForgeAccount> ConnectAsync(
        Transaction transaction,
        Forge forge,
        ForgeUser person,
        long userId,
        bool isPrimary)
    {
        if ((await transaction.Db.AccountsOfAsync(userId)).Exists(account => account.ForgeId == forge.Id))
        {
            throw new SignInRefusal("other_account");
        }

        var login = (await transaction.Db.UserAsync(userId)).Login;
        await transaction.AuditAsync(login, "account.connect", login, $"{person.Login} at {forge.Url}");
        await Invitations.EndInvitationsAsync(transaction, userId, forge, isPrimary);
        var account = new ForgeAccount
        {
            ForgeId = forge.Id,
            UserId = userId,
            RemoteId = person.Id,
            Login = person.Login,
            IsPrimary = isPrimary,
        };
        return await AccountWriter.AddAsync(transaction, account);
    }

    private async Task StoreAsync(Transaction transaction, ForgeAccount account, OAuthTokens tokens)
    {
        await transaction.Db.ExecuteAsync(
            """
            UPDATE forge_accounts
            SET sealed_tokens = @box, token_version = token_version + 1, renewal_end = 0, pause_end = 0, synced = 0
            WHERE id = @Id
            """,
            new { account.Id, box = Blob.Of(oauth.Seal(tokens)) });
        if (account.IsPrimary)
        {
            await TokenQueries.ResumeAsync(transaction, account.UserId);
        }
    }

    private static async Task<User> PromoteAsync(Transaction transaction, Forge forge, User user, bool isAdmin)
    {
        if (!isAdmin || user.IsAdmin)
        {
            return user;
        }

        await UserWriter.PromoteAsync(transaction, user.Id);
        await new Changes()
            .Add("admin", false, true)
            .AuditAsync(transaction, forge.AsCaller(), "user.update", user.Login);
        return user with { IsAdmin = true };
    }
}
