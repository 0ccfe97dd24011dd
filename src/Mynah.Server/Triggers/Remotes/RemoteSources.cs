using Mynah.Pipelines.Diagnostics;
using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Git;
using Mynah.Server.Triggers.Pushes;

namespace Mynah.Server.Triggers.Remotes;

/// <summary>Connects repositories to git URLs. Settings are tested before they are stored.</summary>
internal sealed class RemoteSources(
    Database database,
    RepositoryCreator creator,
    RemoteCredentials credentials,
    RemoteFetcher fetcher,
    GitStore store,
    Site site)
{
    private const string BranchPrefix = "refs/heads/";

    /// <summary>Creates a repository and fetches it. Existing branches and tags start no pipelines.</summary>
    public async Task<Repository> ConnectAsync(
        Caller caller,
        string fullName,
        RemoteSettings settings,
        CancellationToken cancel)
    {
        await database.ReadAsync(db => RepositoryCreator.CheckAsync(db, caller, fullName));
        if (await database.ReadAsync(db => db.FindRepositoryAsync(fullName)) is not null)
        {
            throw Errors.Conflict($"there is a repository {fullName} already");
        }

        var (choice, listing) = await TestAsync(RemoteConfig.Read(settings, caller, before: null), cancel);
        var repository = await database.WriteAsync(async transaction =>
        {
            var created = await creator.CreateAsync(transaction, caller, fullName, SourceKind.Remote);
            var hook = Tokens.New("mynah_hook");
            await transaction.Db.ExecuteAsync(
                """
                INSERT INTO remotes (repository_id, poll_seconds, is_vouched_for, sealed_access, hook_hash, sealed_hook)
                VALUES (@Id, @PollSeconds, @IsVouchedFor, @access, @hash, @hook)
                """,
                new
                {
                    created.Id,
                    choice.PollSeconds,
                    choice.IsVouchedFor,
                    access = Blob.Of(credentials.Seal(choice.Access)),
                    hash = Tokens.Hash(hook),
                    hook = Blob.Of(credentials.SealHook(hook)),
                });
            await StartFromAsync(transaction, created, choice.Url, listing);
            await RemoteFetcher.RequestFetchAsync(transaction, created.Id);
            await transaction.AuditAsync(caller.Name, "remote.connect", created.FullName, choice.Url.ToString());
            return (await transaction.Db.FindRepositoryAsync(created.Id))!;
        });

        // Fetch now instead of waiting for the poller, so the user can build the repository at once.
        await fetcher.UpdateAsync(repository.Id, cancel);
        return repository;
    }

    public async Task<RemoteInfo> DescribeAsync(Repository repository)
    {
        var remote = await FindAsync(repository);
        var access = credentials.AccessOf(remote);
        return new RemoteInfo
        {
            CloneUrl = remote.RemoteUrl,
            PollSeconds = remote.PollSeconds,
            HasPassword = access.Authorization is not null,
            HasSshKey = access.SshKey is not null,
            KnownHosts = access.KnownHosts ?? "",
            CaCertificate = access.Certificates ?? "",
            HookUrl = $"{site.Url}/api/hook?access_token={credentials.HookOf(remote)}",
            LastFetched = remote.LastFetched / 1000 ?? 0,
            LastError = remote.LastError,
        };
    }

    public async Task ChangeAsync(
        Caller caller,
        Repository repository,
        RemoteSettings settings,
        CancellationToken cancel)
    {
        var remote = await FindAsync(repository);
        var before = new RemoteConfig(
            GitUrl.Parse(remote.RemoteUrl),
            credentials.AccessOf(remote),
            remote.PollSeconds,
            remote.IsVouchedFor);
        var choice = RemoteConfig.Read(settings, caller, before);
        var hasMoved = choice.Url.ToString() != remote.RemoteUrl;

        // Removing credentials or stopping polling must work even while the remote is down.
        RemoteListing? listing = null;
        var isOnlyRemoval = settings is
        { Username: null or "", Password: null or "", SshKey: null, KnownHosts: null, CaCertificate: null or "" };
        if (hasMoved || !isOnlyRemoval)
        {
            (choice, listing) = await TestAsync(choice, cancel);
        }

        // The lock keeps a running fetch from the old URL from being treated as changes at the new URL.
        using var maintenance = hasMoved ? await store.LockMaintenanceAsync(repository.Id, cancel) : null;
        await database.WriteAsync(async transaction =>
        {
            // Concurrent changes could otherwise pair one change's credentials with the other's URL.
            if ((await transaction.Db.FindRemoteAsync(repository.Id))?.RemoteUrl != remote.RemoteUrl)
            {
                throw Errors.Conflict("clone_url was changed meanwhile; try again");
            }

            await StoreAsync(transaction, repository, choice, renewsHook: settings.RenewHook == true);
            if (hasMoved)
            {
                await StartFromAsync(transaction, repository, choice.Url, listing!);
            }

            await RemoteFetcher.RequestFetchAsync(transaction, repository.Id);
            var detail = $"{choice.Url}, polled every {choice.PollSeconds} s"
                + (choice.Access == before.Access ? "" : ", credentials changed")
                + (settings.RenewHook == true ? ", hook renewed" : "");
            await transaction.AuditAsync(caller.Name, "remote.update", repository.FullName, detail);
        });
    }

    private async Task<Remote> FindAsync(Repository repository) =>
        await database.ReadAsync(db => db.FindRemoteAsync(repository.Id))
        ?? throw Errors.NotFound($"remote: {repository.FullName} is not mirrored from a URL");

    /// <summary>Tests the settings by listing the remote's refs. An SSH host key is trusted on first use.</summary>
    private async Task<(RemoteConfig, RemoteListing)> TestAsync(RemoteConfig choice, CancellationToken cancel)
    {
        try
        {
            var remote = credentials.Of(choice.Url, choice.Access, choice.IsVouchedFor);
            var quickly = TimeSpan.FromSeconds(Math.Min(remote.TimeLimit.TotalSeconds, 50));
            var listing = await (remote with { TimeLimit = quickly }).ListAsync(cancel);
            return (choice with { Access = choice.Access with { KnownHosts = listing.KnownHosts } }, listing);
        }
        catch (GitException error)
        {
            throw Errors.Invalid($"cannot read {choice.Url}: {DiagnosticText.Sanitize(error.Message)}");
        }
    }

    private async Task StoreAsync(Transaction transaction, Repository repository, RemoteConfig choice, bool renewsHook)
    {
        await transaction.Db.ExecuteAsync(
            """
            UPDATE remotes SET poll_seconds = @PollSeconds, is_vouched_for = @IsVouchedFor, sealed_access = @access
            WHERE repository_id = @Id
            """,
            new
            {
                repository.Id,
                choice.PollSeconds,
                choice.IsVouchedFor,
                access = Blob.Of(credentials.Seal(choice.Access)),
            });
        if (renewsHook)
        {
            var hook = Tokens.New("mynah_hook");
            await transaction.Db.ExecuteAsync(
                "UPDATE remotes SET hook_hash = @hash, sealed_hook = @hook WHERE repository_id = @Id",
                new { repository.Id, hash = Tokens.Hash(hook), hook = Blob.Of(credentials.SealHook(hook)) });
        }
    }

    /// <summary>Marks the remote's current refs as seen, so that only later changes are built.</summary>
    private static async Task StartFromAsync(
        Transaction transaction,
        Repository repository,
        GitUrl url,
        RemoteListing listing)
    {
        var head = listing.Refs.Keys
            .Where(name => name.StartsWith(BranchPrefix, StringComparison.Ordinal))
            .MinBy(name => (name != listing.Head, name != "refs/heads/main", name != "refs/heads/master"));
        await RepositoryWriter.SetRemoteUrlAsync(transaction, repository.Id, url.ToString());
        await RepositoryWriter.SetDefaultBranchAsync(
            transaction,
            repository.Id,
            head?[BranchPrefix.Length..] ?? "main");
        await transaction.Db.ExecuteAsync("DELETE FROM seen_refs WHERE repository_id = @Id", new { repository.Id });
        foreach (var (name, sha) in listing.Refs)
        {
            await RefWatcher.SeeAsync(transaction, repository, name, sha);
        }
    }
}
