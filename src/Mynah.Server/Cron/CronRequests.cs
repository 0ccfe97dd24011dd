using Mynah.Pipelines.Triggers;
using Mynah.Protocol.Api;
using Mynah.Server.Forges.Links;
using Mynah.Server.Git;
using Mynah.Server.Hosting;
using Mynah.Server.Pipelines;
using Mynah.Server.Sources;
using Repository = Mynah.Server.Repositories.Repository;

namespace Mynah.Server.Cron;

/// <summary>Finds what a cron job would build now.</summary>
internal sealed class CronRequests(GitStore store, RemoteFetcher fetcher, ForgeMirror forges)
{
    // Other jobs wait behind this one. After that the fetch goes on, and this builds what the mirror has.
    private static readonly TimeSpan FetchTimeLimit = TimeSpan.FromSeconds(20);

    /// <exception cref="ApiException">The branch is not there.</exception>
    public async Task<PipelineRequest> ForAsync(Repository repository, CronJob job, CancellationToken cancel)
    {
        if (repository.Source == SourceKind.Remote)
        {
            // A mirror that is neither polled nor poked would otherwise have its first commit built for ever.
            await fetcher.UpdateAsync(repository.Id, cancel)
                .WaitAsync(FetchTimeLimit, cancel)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await forges.CatchUpAsync(repository, cancel);
        var branch = job.Branch.Length > 0 ? job.Branch : repository.DefaultBranch;
        var name = Commit.BranchPrefix + branch;
        var commit = await store.FindCommitAsync(repository.Id, name, name, cancel)
            ?? throw ApiException.BadRequest($"there is no branch \"{branch}\"");
        return new PipelineRequest(repository, EventKind.Cron, commit)
        {
            CronJob = job.Name,
            Variables = job.ReadVariables(),
        };
    }
}
