using Microsoft.AspNetCore.Http.HttpResults;
using Mynah.Pipelines.Triggers;
using Mynah.Protocol.Api;
using Mynah.Server.Data;
using Mynah.Server.Forges.Calls;
using Mynah.Server.Forges.Links;
using Mynah.Server.Git;
using Mynah.Server.Hosting;
using Mynah.Server.Sources;

namespace Mynah.Server.Repositories;

/// <summary>The routes of a repository that are answered by its git data.</summary>
internal sealed class RepositoryGit(Database database, GitStore store, RefWatcher watcher, ForgeRepositories forges)
{
    /// <summary>The default one first, and the others by name.</summary>
    public async Task<List<string>> BranchesAsync(Repository repository, Page page, CancellationToken cancel) =>
        page.Of((await store.RefsAsync(repository.Id, cancel)).Keys
            .Where(name => name.StartsWith(Commit.BranchPrefix, StringComparison.Ordinal))
            .Select(name => name[Commit.BranchPrefix.Length..])
            .OrderBy(branch => branch != repository.DefaultBranch)
            .ThenBy(branch => branch, StringComparer.Ordinal));

    /// <summary>Clears what an interrupted git left, and starts the pipelines that the refs are owed.</summary>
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
            await database.WriteAsync(transaction => transaction.RequestFetchAsync(repository.Id));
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
            catch (Exception error) when (error is GitException or ApiException or ForgeException)
            {
                failures.Add($"{repository.FullName}: {error.Message}");
            }
        }

        return failures.Count == 0 ? TypedResults.NoContent() : throw Failure(string.Join('\n', failures));
    }

    private static ApiException Failure(string why) => new(StatusCodes.Status500InternalServerError, why);
}
