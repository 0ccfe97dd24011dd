using System.Collections.Concurrent;
using System.Threading.Channels;
using Mynah.Protocol.Agents;

namespace Mynah.Server.Dispatch.Agents;

/// <summary>Builds jobs for the workflows that were leased to one session, and sends them to the agent.</summary>
internal sealed class Offers(SessionServices services, MessageSocket socket)
{
    // Jobs are built in parallel, so a job that waits for a vault does not delay the others.
    private const int MaxAtOnce = 16;

    private static readonly TimeSpan BuildTimeout = TimeSpan.FromMinutes(2);

    private readonly Channel<(long Workflow, string Lease)> _waiting = Channel.CreateUnbounded<(long, string)>();
    private readonly ConcurrentDictionary<string, long> _unsent = new();

    /// <summary>The leases whose offers have not been sent yet.</summary>
    public ICollection<string> Unsent => _unsent.Keys;

    public void Add(long workflow, string lease)
    {
        _unsent[lease] = workflow;
        _waiting.Writer.TryWrite((workflow, lease));
    }

    public Task SendAllAsync(CancellationToken session) => Parallel.ForEachAsync(
        _waiting.Reader.ReadAllAsync(session),
        new ParallelOptions { MaxDegreeOfParallelism = MaxAtOnce, CancellationToken = session },
        async (offer, cancel) =>
        {
            if (await BuildAsync(offer.Workflow, offer.Lease, cancel) is { } job)
            {
                await socket.SendAsync(new Offer(job), cancel);
            }

            _unsent.TryRemove(offer.Lease, out _);
        });

    /// <summary>Ends a workflow whose job cannot be built, since every later offer would fail too.</summary>
    private async Task<Job?> BuildAsync(long workflow, string lease, CancellationToken session)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(session);
        timeout.CancelAfter(BuildTimeout);
        try
        {
            return await services.Jobs.BuildAsync(workflow, lease, timeout.Token);
        }
        catch (WorkflowException refusal) when (!session.IsCancellationRequested)
        {
            await services.Leases.FailAsync(workflow, lease, refusal.Message);
        }
        catch (Exception error) when (!session.IsCancellationRequested && !Database.IsTransient(error))
        {
            services.Log.Failed($"handing out workflow {workflow}", error);
            await services.Leases.FailAsync(workflow, lease, "the server could not hand it out; its log says why");
        }

        return null;
    }
}
