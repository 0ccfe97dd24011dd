using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Groups;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Forges.Calls;
using Mynah.Server.Forges.Users;
using Mynah.Server.Git;

namespace Mynah.Server.Forges.Links;

/// <summary>Keeps the server's copy of a forge's repository, and its metadata, up to date.</summary>
internal sealed class ForgeMirror(
    Database database,
    ForgeSessions sessions,
    GitStore store,
    Mirror mirror,
    RemoteCredentials credentials,
    ILogger<ForgeMirror> log)
{
    // After this time the fetch continues in the background, and the caller uses the copy as it is.
    private static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(20);

    /// <summary>Builds the clone URL from the forge's configured address, which may not be the public one.</summary>
    public static string UrlOf(Forge forge, string fullName) => $"{forge.Url}/{ForgeApi.Path(fullName)}.git";

    /// <summary>Reads the repository from the forge, stores any change, and returns both versions.</summary>
    public async Task<(Repository Stored, ForgeRepository Found)> FollowAsync(
        ForgeSession session,
        Repository repository)
    {
        var found = await session.RepositoryAsync(repository.ForgeRemoteId);
        return (await database.WriteAsync(write =>
            ForgePaths.FollowAsync(write, session.Forge, repository, found)), found);
    }

    /// <summary>Fetches the forge's branches and tags into the server's copy.</summary>
    public Task UpdateAsync(Repository repository, CancellationToken cancel) =>
        FetchAsync(repository, remote => mirror.UpdateAsync(repository.Id, remote, cancel), cancel);

    public Task FetchAsync(Repository repository, string refspec, CancellationToken cancel) =>
        FetchAsync(repository, remote => mirror.FetchAsync(repository.Id, remote, [refspec], cancel), cancel);

    /// <summary>
    /// Updates the copy before a pipeline that no webhook started. Never fails, and does nothing for a repository that
    /// is not on a forge.
    /// </summary>
    public async Task CatchUpAsync(Repository repository, CancellationToken cancel)
    {
        async Task UpdateAnewAsync()
        {
            try
            {
                // Refresh the name first, because the old name may now belong to another repository.
                var session = await sessions.OpenAsync(repository, cancel);
                await UpdateAsync((await FollowAsync(session, repository)).Stored, cancel);
            }
            catch (Exception error) when (error is ForgeException or GitException)
            {
                log.Warn($"{repository.FullName} could not be fetched: {error.Message}");
            }
        }

        if (repository.Source == SourceKind.Forge)
        {
            await UpdateAnewAsync().WaitAsync(TimeLimit, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Fetches a commit before a restart, since an imported pipeline's commit was never fetched.</summary>
    /// <exception cref="DomainException">The commit cannot be fetched from the forge.</exception>
    public async Task EnsureCommitAsync(Repository repository, string sha, CancellationToken cancel)
    {
        async Task<bool> IsMissingAsync() => await store.FindCommitAsync(repository.Id, sha, sha, cancel) is null;

        if (repository.Source != SourceKind.Forge || !await IsMissingAsync())
        {
            return;
        }

        await CatchUpAsync(repository, cancel);
        try
        {
            await (sha.Length > 0 && await IsMissingAsync() ? FetchAsync(repository, sha, cancel) : Task.CompletedTask);
        }
        catch (GitException error)
        {
            throw Errors.Conflict($"the pipeline's commit cannot be fetched from the forge: {error.Message}");
        }

        if (await IsMissingAsync())
        {
            throw Errors.Conflict("the pipeline's commit is not on the forge");
        }
    }

    /// <summary>The address, credentials and limits with which git reaches a forge's repository.</summary>
    public GitRemote RemoteOf(Forge forge, string url, string? token)
    {
        var access = new GitAccess
        {
            // GitLab requires this username, and the other forges accept any.
            Username = token is null ? null : "oauth2",
            Password = token,
            Certificates = forge.Certificates is [_, ..] pem ? pem : null,
            SkipsVerification = forge.SkipsVerification,
        };
        return credentials.Of(GitUrl.Parse(url), access, isVouchedFor: true);
    }

    private async Task FetchAsync(Repository repository, Func<GitRemote, Task> fetch, CancellationToken cancel)
    {
        var session = await sessions.OpenAsync(repository, cancel);
        async Task TryAsync(Repository named)
        {
            var token = await sessions.TokenAsync(session, cancel);
            await fetch(RemoteOf(session.Forge, UrlOf(session.Forge, named.ForgeName), token));
        }

        using var maintenance = await store.LockMaintenanceAsync(repository.Id, cancel);
        await database.ReadAsync(db => db.RereadAsync(repository));
        try
        {
            await TryAsync(repository);
        }
        catch (GitException error) when (error.IsRefusal)
        {
            // Git cannot tell an expired token from a moved repository. The API call handles both.
            await TryAsync((await FollowAsync(session, repository)).Stored);
        }
    }
}
