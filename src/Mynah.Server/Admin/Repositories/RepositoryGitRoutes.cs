using Mynah.Pipelines.Triggers;
using Mynah.Server.Directory.Groups;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Forges.Calls;
using Mynah.Server.Forges.Links;
using Mynah.Server.Git;
using Mynah.Server.Triggers.Pushes;
using Mynah.Server.Triggers.Remotes;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Admin.Repositories;

/// <summary>The routes that list a repository's branches and repair its git data.</summary>
internal sealed class RepositoryGitRoutes(
    Database database,
    GitStore store,
    RefWatcher watcher,
    ForgeRepositories forges)
{
    /// <summary>Lists the default branch first, then the others by name.</summary>
    public async Task<List<string>> BranchesAsync(Repository repository, Page page, CancellationToken cancel) =>
        page.Of((await store.RefsAsync(repository.Id, cancel)).Keys
            .Where(name => name.StartsWith(Commit.BranchPrefix, StringComparison.Ordinal))
            .Select(name => name[Commit.BranchPrefix.Length..])
            .OrderBy(branch => branch != repository.DefaultBranch)
            .ThenBy(branch => branch, StringComparer.Ordinal));

    /// <summary>Removes files left by an interrupted git, and starts any missing pipelines for pushed refs.</summary>
    public async Task<NoContent> RepairAsync(Repository repository, CancellationToken cancel)
    {
        if (repository.Source == SourceKind.Forge)
        {
            await forges.RepairAsync(repository, cancel);
        }

        using var maintenance = await store.LockMaintenanceAsync(repository.Id, cancel);
        using var locked = await store.LockAsync(repository.Id, cancel);
        await database.ReadAsync(db => db.RereadAsync(repository));
        await store.EnsureAsync(repository.Id, cancel);
        store.Of(repository.Id).ClearLeftovers();
        if (repository.Source == SourceKind.Remote)
        {
            await database.WriteAsync(transaction => RemoteFetcher.RequestFetchAsync(transaction, repository.Id));
        }
        else if (repository.Source == SourceKind.Hosted
            && !(await watcher.CatchUpAsync(repository.Id, sender: "", cancel)).IsComplete)
        {
            throw Failure("a pipeline could not be started; the server's log says why");
        }

        return TypedResults.NoContent();
    }

    public async Task<NoContent> RepairAllAsync(CancellationToken cancel)
    {
        const string Query = "SELECT * FROM repositories WHERE is_active ORDER BY id";
        var failures = new List<string>();
        foreach (var repository in await database.ReadAsync(db => db.QueryAsync<Repository>(Query)))
        {
            try
            {
                await RepairAsync(repository, cancel);
            }
            catch (Exception error) when (error is GitException or DomainException or ForgeException)
            {
                failures.Add($"{repository.FullName}: {error.Message}");
            }
        }

        return failures.Count == 0 ? TypedResults.NoContent() : throw Failure(string.Join('\n', failures));
    }

    private static DomainException Failure(string why) => new(ErrorKind.Internal, why);
}
