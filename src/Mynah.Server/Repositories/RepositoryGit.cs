using Microsoft.AspNetCore.Http.HttpResults;
using Mynah.Pipelines.Triggers;
using Mynah.Protocol.Api;
using Mynah.Server.Data;
using Mynah.Server.Git;
using Mynah.Server.Hosting;

namespace Mynah.Server.Repositories;

/// <summary>Where a repository's row meets its git data.</summary>
internal sealed class RepositoryGit(Database database, GitStore store, RefWatcher watcher)
{
    /// <summary>The default one first, and the others by name.</summary>
    public async Task<List<string>> BranchesAsync(Repository repository, Page page, CancellationToken cancel) =>
        page.Of((await store.RefsAsync(repository.Id, cancel)).Keys
            .Where(name => name.StartsWith(Commit.BranchPrefix, StringComparison.Ordinal))
            .Select(name => name[Commit.BranchPrefix.Length..])
            .OrderBy(branch => branch != repository.DefaultBranch)
            .ThenBy(branch => branch, StringComparer.Ordinal));

    /// <summary>Makes a clone check out the default branch.</summary>
    public async Task PointHeadAsync(long id)
    {
        // The row has changed already, so the caller's leaving stops nothing.
        using var turn = await store.TakeTurnAsync(id, CancellationToken.None);
        await PointHeadInTurnAsync(id, CancellationToken.None);
    }

    /// <summary>Brings git's data into line with the row, and starts the pipelines that its refs are owed.</summary>
    public async Task<NoContent> RepairAsync(Repository repository, CancellationToken cancel)
    {
        using var turn = await store.TakeTurnAsync(repository.Id, cancel);
        await PointHeadInTurnAsync(repository.Id, cancel);
        if (repository.Source != SourceKind.Direct)
        {
            await watcher.CatchUpAsync(repository.Id, sender: "", cancel);
        }

        return TypedResults.NoContent();
    }

    public async Task<NoContent> RepairAllAsync(CancellationToken cancel)
    {
        const string Query = "SELECT * FROM repositories WHERE is_active AND source <> 'direct' ORDER BY id";
        var failures = new List<string>();
        foreach (var repository in await database.ReadAsync(db => db.QueryAsync<Repository>(Query)))
        {
            try
            {
                await RepairAsync(repository, cancel);
            }
            catch (GitException error)
            {
                failures.Add($"{repository.FullName}: {error.Message}");
            }
        }

        return failures.Count == 0
            ? TypedResults.NoContent()
            : throw new ApiException(StatusCodes.Status500InternalServerError, string.Join('\n', failures));
    }

    private async Task PointHeadInTurnAsync(long id, CancellationToken cancel)
    {
        if (await database.ReadAsync(db => db.FindRepositoryAsync(id)) is { } repository)
        {
            await store.EnsureAsync(id, cancel);
            await store.Git(id, "symbolic-ref", "HEAD", Commit.BranchPrefix + repository.DefaultBranch).ReadAsync(cancel);
        }
    }
}
