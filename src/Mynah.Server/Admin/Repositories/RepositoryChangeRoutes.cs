using Mynah.Pipelines.Diagnostics;
using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Groups;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Forges.Links;
using Mynah.Server.Triggers.Remotes;

namespace Mynah.Server.Admin.Repositories;

/// <summary>The routes that add, change and remove repositories.</summary>
internal sealed class RepositoryChangeRoutes(
    Database database,
    Guard guard,
    RepositoryCreator creator,
    RepositorySettings settings,
    RepositoryRemover remover,
    RepositoryGitRoutes git,
    RemoteSources remotes,
    ForgeRepositories forges,
    Site site)
{
    public async Task<RepositoryInfo> AddAsync(
        Caller caller,
        long? forge_id,
        string? forge_remote_id,
        NewRepository? wanted,
        CancellationToken cancel)
    {
        if (forge_remote_id is not null)
        {
            return (await ActivateAsync(caller, forge_id, forge_remote_id, cancel)).ToInfo(site);
        }

        return wanted is null
            ? throw Errors.Invalid("give \"forge_remote_id\" in the query, or a body with \"full_name\"")
            : (await CreateAsync(caller, wanted, cancel)).ToInfo(site);
    }

    public async Task<RepositoryInfo> ChangeAsync(
        Caller caller,
        Repository repository,
        RepositoryPatch patch,
        CancellationToken cancel)
    {
        if (patch is { VerifyDefaultBranch: true, DefaultBranch: { } branch }
            && branch != repository.DefaultBranch
            && await git.BranchesAsync(repository, Page.Everything, cancel) is [_, ..] branches
            && !branches.Contains(branch))
        {
            throw Errors.Invalid($"\"default_branch\": there is no branch {DiagnosticText.Quote(branch)}");
        }

        var changed = await database.WriteAsync(write => settings.ChangeAsync(write, caller, repository, patch));
        return changed.ToInfo(site);
    }

    public async Task<RepositoryInfo> DeleteAsync(Caller caller, Repository repository, bool? remove)
    {
        if (repository is { Source: SourceKind.Forge } && (repository.IsActive || remove == true))
        {
            await forges.UnhookAsync(repository, CancellationToken.None);
        }

        if (remove == true)
        {
            await remover.RemoveAsync(caller, repository);
        }
        else
        {
            await database.WriteAsync(write => RepositorySettings.SwitchAsync(write, caller, repository, on: false));
        }

        return (repository with { IsActive = false }).ToInfo(site);
    }

    public async Task<NoContent> MoveAsync(Caller caller, Repository repository, string to, CancellationToken cancel)
    {
        await (repository.Source == SourceKind.Forge
            ? forges.MoveAsync(repository, to, cancel)
            : database.WriteAsync(transaction => RepositorySettings.MoveAsync(transaction, caller, repository, to)));
        return TypedResults.NoContent();
    }

    /// <summary>Makes the caller the repository's keeper or, if it is on no forge, its administrator.</summary>
    public async Task<RepositoryInfo> TakeOverAsync(Caller caller, Repository repository, CancellationToken cancel)
    {
        if (repository.Source == SourceKind.Forge)
        {
            return (await forges.TakeOverAsync(caller, repository, cancel)).ToInfo(site);
        }

        await RepositoryMemberRoutes.SetAsync(caller, repository, database, caller.Name, new MemberRole(Role.Admin));
        return repository.ToInfo(site);
    }

    /// <summary>
    /// Woodpecker's clients send no forge id. The caller's forge is assumed, unless the id belongs to an inactive
    /// repository without a forge that the caller administers.
    /// </summary>
    private async Task<Repository> ActivateAsync(Caller caller, long? forge, string remoteId, CancellationToken cancel)
    {
        var found = long.TryParse(remoteId, NumberStyles.None, CultureInfo.InvariantCulture, out var id)
            ? await database.ReadAsync(db => db.FindRepositoryAsync(id))
            : null;
        found = found?.ForgeId is null ? found : null;
        forge ??= await database.ReadAsync(async db =>
            found is { IsActive: false } && await db.RoleInAsync(caller, found) == Role.Admin
                ? null
                : (await db.AccountsOfAsync(caller.UserId)).FirstOrDefault()?.ForgeId);
        if (forge is { } forgeId and not 0)
        {
            return await forges.ActivateAsync(caller, forgeId, remoteId, cancel);
        }

        var repository = await guard.RequireAsync(caller, found, Role.Admin);
        return repository.IsActive
            ? throw Errors.Conflict($"{repository.FullName} is active already")
            : await database.WriteAsync(write => RepositorySettings.SwitchAsync(write, caller, repository, on: true));
    }

    private async Task<Repository> CreateAsync(Caller caller, NewRepository wanted, CancellationToken cancel)
    {
        var name = await database.ReadAsync(db =>
            Lookup.PlainPathAsync(db, Texts.Required("full_name", wanted.FullName)));
        if (wanted.CreateGroups == false)
        {
            var nearest = await database.ReadAsync(db => RepositoryCreator.CheckAsync(db, caller, name));
            var group = name[..name.LastIndexOf('/')];
            if (!string.Equals(nearest?.Path, group, StringComparison.OrdinalIgnoreCase))
            {
                throw Errors.NotFound($"group {DiagnosticText.Quote(group)}; check the name, or create it");
            }
        }

        var remote = wanted.Remote;
        if (!string.IsNullOrEmpty(wanted.CloneUrl))
        {
            remote = (remote ?? new RemoteSettings()) with { CloneUrl = wanted.CloneUrl };
        }

        var connected = remote is null ? null : await remotes.ConnectAsync(caller, name, remote, cancel);
        var patch = new RepositoryPatch { Visibility = wanted.Visibility };
        return await database.WriteAsync(async transaction =>
        {
            var repository = connected ?? await creator.CreateAsync(transaction, caller, name, SourceKind.Hosted);
            return await settings.ChangeAsync(transaction, caller, repository, patch);
        });
    }
}
