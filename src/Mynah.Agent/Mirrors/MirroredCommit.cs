using Mynah.Agent.Connection;
using Mynah.Git;
using Mynah.Protocol.Agents;
using Mynah.Runner;
using Mynah.Runner.Git;
using Mynah.Runner.Host;
using Mynah.Runner.Logs;

namespace Mynah.Agent.Mirrors;

/// <summary>A job's commit, fetched into the agent's mirrors.</summary>
internal sealed class MirroredCommit(
    MirrorStore mirrors,
    ServerPool servers,
    Job job,
    ScratchFolder scratch,
    TimeProvider clock) : ICommitSource
{
    public async Task<T> UseAsync<T>(
        CloneRequest request,
        StepLog log,
        Func<GitSource, Task<T>> use,
        CancellationToken cancel)
    {
        using var folder = scratch.CreateChild();
        var remotes = new RemoteResolver(job, request, servers, folder.Path);
        var retrier = new FetchRetrier(request.Settings, servers, log, clock);
        using var fetcher = new MirrorFetcher(mirrors, retrier, folder, clock, cancel);
        try
        {
            var source = await new SourceFetcher(remotes, fetcher, log, cancel).RunAsync();
            return await CheckOutAsync(source, use, fetcher);
        }
        catch (GitException error)
        {
            throw new StepException(Fault.Step, error.Message, error);
        }
    }

    private static async Task<T> CheckOutAsync<T>(GitSource source, Func<GitSource, Task<T>> use, MirrorFetcher fetcher)
    {
        try
        {
            return await use(source);
        }
        catch (StepException error) when (error.Fault == Fault.System)
        {
            await fetcher.CheckMirrorsAsync();
            throw;
        }
    }
}
