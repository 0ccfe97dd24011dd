using Mynah.Agent.Connection;
using Mynah.Pipelines.Plans;
using Mynah.Protocol.Agents;
using Mynah.Runner;
using Mynah.Runner.Git;
using Mynah.Runner.Logs;

namespace Mynah.Agent.Mirrors;

/// <summary>A job's commit, fetched into the agent's mirror of its repository.</summary>
internal sealed class MirroredCommit(MirrorStore mirrors, Servers servers, Job job, TimeProvider clock) : ICommitSource
{
    private const int Attempts = 5;

    private static readonly TimeSpan Backoff = TimeSpan.FromSeconds(5);

    public Task<T> UseAsync<T>(Clone clone, StepLog log, Func<GitSource, Task<T>> use, CancellationToken cancel) =>
        mirrors.UseAsync(
            job.Source.Mirror,
            async mirror =>
            {
                await FetchAsync(mirror, clone, log, cancel);
                return await use(new GitSource(mirror, job.Source.Commit) { Origin = job.Source.Origin });
            },
            cancel);

    private async Task FetchAsync(string mirror, Clone clone, StepLog log, CancellationToken cancel)
    {
        var git = GitCommand.Isolated(mirror);
        git = git with
        {
            Variables =
            [
                .. git.Variables,
                ("GIT_CONFIG_COUNT", "1"),
                ("GIT_CONFIG_KEY_0", "http.extraHeader"),
                ("GIT_CONFIG_VALUE_0", $"Authorization: Bearer {job.Lease}"),
            ],
        };
        string[] tags = clone.Tags ? ["+refs/tags/*:refs/tags/*"] : [];
        for (var attempt = 1; ; attempt++)
        {
            var url = new Uri(servers.Current, job.Source.Url.TrimStart('/')).AbsoluteUri;
            var result = await git.TryAsync(["fetch", "--quiet", "--no-tags", "--", url, $"+{job.Source.Commit}:refs/mynah/latest", .. tags], cancel);
            if (result.Succeeded)
            {
                return;
            }

            log.Note(attempt < Attempts ? $"warning: {result.Errors}" : throw new StepException(Fault.System, $"cannot fetch {job.Source.Commit}: {result.Errors}"));
            await Task.Delay(Backoff, clock, cancel);
        }
    }
}
