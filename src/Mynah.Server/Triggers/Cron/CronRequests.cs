using Mynah.Pipelines.Triggers;
using Mynah.Server.Forges.Links;
using Mynah.Server.Git;
using Mynah.Server.Runs.Creation;
using Mynah.Server.Triggers.Remotes;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Triggers.Cron;

/// <summary>Builds the pipeline request for a cron job.</summary>
internal sealed class CronRequests(GitStore store, RemoteFetcher fetcher, ForgeMirror forges)
{
    // Other jobs wait for this fetch. After the limit, the job builds what the mirror has and the fetch continues.
    private static readonly TimeSpan FetchTimeLimit = TimeSpan.FromSeconds(20);

    /// <exception cref="DomainException">The branch does not exist.</exception>
    public async Task<PipelineRequest> ForAsync(Repository repository, CronJob job, CancellationToken cancel)
    {
        if (repository.Source == SourceKind.Remote)
        {
            // A mirror with neither polling nor a hook would otherwise build its first commit for ever.
            await fetcher.UpdateAsync(repository.Id, cancel)
                .WaitAsync(FetchTimeLimit, cancel)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await forges.CatchUpAsync(repository, cancel);
        var branch = job.Branch.Length > 0 ? job.Branch : repository.DefaultBranch;
        var name = Commit.BranchPrefix + branch;
        var commit = await store.FindCommitAsync(repository.Id, name, name, cancel)
            ?? throw Errors.Invalid($"there is no branch \"{branch}\"");
        return new PipelineRequest(repository, EventKind.Cron, commit)
        {
            CronJob = job.Name,
            Variables = job.ReadVariables(),
        };
    }
}
