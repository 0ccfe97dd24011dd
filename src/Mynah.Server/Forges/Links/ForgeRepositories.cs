using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Groups;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Forges.Calls;
using Mynah.Server.Forges.Hooks;
using Mynah.Server.Forges.Queues;
using Mynah.Server.Forges.Users;

namespace Mynah.Server.Forges.Links;

/// <summary>Lists, activates, deactivates, repairs and takes over a forge's repositories.</summary>
internal sealed class ForgeRepositories(
    Database database,
    ForgeSessions sessions,
    AccountSync sync,
    ForgeMirror mirror,
    Webhooks hooks,
    Guard guard,
    Site site,
    ServerOptions options,
    ILogger<ForgeRepositories> log)
{
    /// <summary>Lists the repositories that the caller could activate and that are not stored yet, with id 0.</summary>
    public async Task<List<RepositoryInfo>> CandidatesAsync(Caller caller, long? forgeId, CancellationToken cancel)
    {
        var list = new List<RepositoryInfo>();
        var accounts = await database.ReadAsync(db => db.AccountsOfAsync(caller.UserId));
        var asked = accounts.Where(one => one.SealedTokens is not null && one.ForgeId == (forgeId ?? one.ForgeId));
        foreach (var account in asked)
        {
            var all = await sync.SyncAsync(account, cancel);
            var isAllowed = await OwnerRuleAsync(await database.ReadAsync(db => db.ForgeAsync(account.ForgeId)));
            var known = (await database.ReadAsync(db => db.QueryAsync<string>(
                "SELECT forge_remote_id FROM repositories WHERE forge_id = @ForgeId",
                new { account.ForgeId }))).ToHashSet();
            list.AddRange(all
                .Where(found => found.Role == Role.Admin && found.FullName.Contains('/'))
                .Where(found => !known.Contains(found.Id) && isAllowed(found))
                .Select(found => Describe(account.ForgeId, found)));
        }

        return list;
    }

    /// <summary>Activates a repository, after the forge confirms that the caller administers it.</summary>
    public async Task<Repository> ActivateAsync(Caller caller, long forgeId, string remoteId, CancellationToken cancel)
    {
        if (remoteId.Length is 0 or > 18 || !remoteId.All(char.IsAsciiDigit))
        {
            throw Errors.Invalid(
                "\"forge_remote_id\" must be the number that the forge has for the repository");
        }

        var known = await database.ReadAsync(db => db.FindForgeRepositoryAsync(forgeId, remoteId));
        var session = await OwnSessionAsync(caller, forgeId, cancel) ?? (known is null
            ? throw Errors.Forbidden("sign in with that forge first")
            : await sessions.OpenAsync(await guard.RequireAsync(caller, known, Role.Admin), cancel));
        var found = RequireAdmin(await session.RepositoryAsync(remoteId));
        if (!(await OwnerRuleAsync(session.Forge))(found))
        {
            throw Errors.Forbidden(
                $"this server does not build the repositories of the owner of {found.FullName}");
        }

        // The repository is stored before the hook is installed, so that the first delivery finds it.
        var repository = await database.WriteAsync(transaction => LinkAsync(transaction, caller, session, found));
        try
        {
            await hooks.InstallAsync(session, repository);
        }
        catch when (known is null)
        {
            await database.WriteAsync(transaction => RepositoryWriter.DeleteIfUnusedAsync(transaction, repository.Id));
            throw;
        }
        catch
        {
            await database.WriteAsync(transaction =>
                RepositoryWriter.SetActiveAsync(transaction, repository.Id, false));
            throw;
        }

        return await database.WriteAsync(async transaction =>
        {
            await transaction.AuditAsync(caller.Name, "repository.activate", repository.FullName, found.Url);
            await Inbox.ReceiveAsync(transaction, repository, new ForgeEvent(found));
            await ForgeQueueQueries.RetryNowAsync(transaction, repository);
            transaction.Notify(Topic.Schedule);
            return await transaction.Db.RereadAsync(repository);
        });
    }

    /// <summary>Removes the hook. If the forge is down the hook stays, and its deliveries are ignored.</summary>
    public async Task UnhookAsync(Repository repository, CancellationToken cancel)
    {
        try
        {
            var session = await sessions.OpenAsync(repository, cancel);
            await hooks.RemoveAsync(session, (await mirror.FollowAsync(session, repository)).Stored);
        }
        catch (ForgeException error)
        {
            log.Warn($"the hook of {repository.FullName} is left on the forge: {error.Message}");
        }
    }

    /// <summary>
    /// Updates the repository from the forge, reinstalls the hook, and retries the queued work at once.
    /// </summary>
    public async Task RepairAsync(Repository repository, CancellationToken cancel)
    {
        var session = await sessions.OpenAsync(repository, cancel);
        var (stored, found) = await mirror.FollowAsync(session, repository);
        if (stored.IsActive)
        {
            await hooks.InstallAsync(session, stored);
        }

        await database.WriteAsync(async transaction =>
        {
            await Inbox.ReceiveAsync(transaction, stored, new ForgeEvent(found));
            await ForgeQueueQueries.RetryNowAsync(transaction, stored);
        });
    }

    /// <summary>Follows a rename or transfer that was made on the forge.</summary>
    public async Task MoveAsync(Repository repository, string to, CancellationToken cancel)
    {
        var (stored, _) = await mirror.FollowAsync(await sessions.OpenAsync(repository, cancel), repository);
        if (Names.Key(to) != Names.Key(stored.ForgeName) && Names.Key(to) != Names.Key(stored.FullName))
        {
            throw Errors.Invalid($"on the forge it is {stored.ForgeName}; rename or transfer it there");
        }
    }

    /// <summary>Makes the caller the repository's keeper, whose forge account the server uses for it.</summary>
    public async Task<Repository> TakeOverAsync(Caller caller, Repository repository, CancellationToken cancel)
    {
        var session = await OwnSessionAsync(caller, repository.ForgeId ?? 0, cancel)
            ?? throw Errors.Invalid("sign in with the repository's forge first");
        var found = RequireAdmin(await session.RepositoryAsync(repository.ForgeRemoteId));
        return await database.WriteAsync(async transaction =>
        {
            var stored = await ForgePaths.FollowAsync(transaction, session.Forge, repository, found);
            await AdoptAsync(transaction, session, stored);
            await transaction.Db.ExecuteAsync(
                "UPDATE forge_links SET keeper_id = @UserId WHERE repository_id = @Id",
                new { repository.Id, caller.UserId });
            await transaction.AuditAsync(caller.Name, "repository.chown", stored.FullName);
            await ForgeQueueQueries.RetryNowAsync(transaction, stored);
            return stored;
        });
    }

    private async Task<Repository> LinkAsync(
        Transaction transaction,
        Caller caller,
        ForgeSession session,
        ForgeRepository found)
    {
        var repository = await transaction.Db.FindForgeRepositoryAsync(session.Forge.Id, found.Id) switch
        {
            null => await ForgePaths.AddAsync(transaction, session.Forge, found, options),
            { IsActive: true } active => throw Errors.Conflict($"{active.FullName} is active already"),
            var known => await ForgePaths.FollowAsync(transaction, session.Forge, known, found),
        };
        await RepositoryWriter.SetActiveAsync(transaction, repository.Id, true);

        // A user never becomes the keeper through another user's action.
        await hooks.LinkAsync(transaction, repository, session.Account.UserId == caller.UserId ? caller.UserId : null);
        await AdoptAsync(transaction, session, repository);
        return repository;
    }

    private static async Task AdoptAsync(Transaction transaction, ForgeSession session, Repository repository)
    {
        await ForgeGrants.GrantAsync(
            transaction,
            session.Account,
            new ForgeGrant(ForgeGrant.InRepository, repository.ForgeRemoteId, Role.Admin));
        await ForgeGrants.AddMembersAsync(transaction, repository);
    }

    private static ForgeRepository RequireAdmin(ForgeRepository found) => found.Role == Role.Admin
        ? found
        : throw Errors.Forbidden($"this needs the right to administer {found.FullName} on the forge");

    private async Task<ForgeSession?> OwnSessionAsync(Caller caller, long forgeId, CancellationToken cancel)
    {
        var accounts = await database.ReadAsync(db => db.AccountsOfAsync(caller.UserId));
        return accounts.Find(one => one.ForgeId == forgeId) is { } own ? await sessions.OpenAsync(own, cancel) : null;
    }

    /// <summary>Returns a check for allowed repository owners. Allowing an owner allows its subgroups too.</summary>
    private async Task<Predicate<ForgeRepository>> OwnerRuleAsync(Forge forge)
    {
        var owners = await database.ReadAsync(db => db.NamesForAsync(forge, options.Forges.RepositoryOwners));
        return found => options.Forges.RepositoryOwners.Count == 0
            || owners.Any(owner => found.FullName.StartsWith(owner + "/", StringComparison.OrdinalIgnoreCase));
    }

    private RepositoryInfo Describe(long forgeId, ForgeRepository found) => new Repository
    {
        FullName = found.FullName,
        Source = SourceKind.Forge,
        ForgeId = forgeId,
        ForgeRemoteId = found.Id,
        ForgeUrl = found.Url,
        RemoteUrl = found.CloneUrl,
        SshUrl = found.SshUrl,
        DefaultBranch = found.DefaultBranch,
        Visibility = found.IsPrivate ? Visibility.Private : Visibility.Public,
    }.ToInfo(site);
}
