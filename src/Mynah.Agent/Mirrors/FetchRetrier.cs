using System.Net;
using Mynah.Agent.Connection;
using Mynah.Git;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Logs;

namespace Mynah.Agent.Mirrors;

/// <summary>Retries a fetch as the clone's settings ask. Failures while the server is down do not count.</summary>
internal sealed class FetchRetrier(Clone clone, ServerPool servers, StepLog log, TimeProvider clock)
{
    private static readonly TimeSpan ProbeInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ProbeTimeout = TimeSpan.FromSeconds(10);

    public async Task<T> RunAsync<T>(
        ResolvedRemote remote,
        Func<CancellationToken, Task<T>> fetch,
        CancellationToken cancel)
    {
        // Allow one uncounted retry: the server may restart between the failed fetch and the health check.
        var hasFreeRetry = remote.IsServer;
        for (var retries = 0; ;)
        {
            var switched = remote.IsServer ? servers.Switched : CancellationToken.None;
            using var attempt = CancellationTokenSource.CreateLinkedTokenSource(cancel, switched);
            try
            {
                return await fetch(attempt.Token);
            }
            catch (Exception error)
                when (switched.IsCancellationRequested && error is GitException or OperationCanceledException)
            {
                cancel.ThrowIfCancellationRequested();
                await WaitedForServerAsync(cancel);
            }
            catch (GitException error) when (!error.IsRefusal)
            {
                if (remote.IsServer && await WaitedForServerAsync(cancel))
                {
                    hasFreeRetry = true;
                }
                else if (hasFreeRetry)
                {
                    hasFreeRetry = false;
                }
                else if (retries++ < clone.Retries)
                {
                    log.Note($"warning: {error.Message}");
                    log.Note($"Trying again in {clone.Backoff.TotalSeconds:0.###}s ({retries} of {clone.Retries})");
                    await Task.Delay(clone.Backoff, clock, cancel);
                }
                else
                {
                    throw;
                }
            }
        }
    }

    /// <summary>Returns false if the server is up. Otherwise waits until the workflow's timeout.</summary>
    private async Task<bool> WaitedForServerAsync(CancellationToken cancel)
    {
        if (await IsServerUpAsync(cancel))
        {
            return false;
        }

        log.Note("Waiting for the server to come back");
        do
        {
            await Task.Delay(ProbeInterval, clock, cancel);
        }
        while (!await IsServerUpAsync(cancel));

        return true;
    }

    private async Task<bool> IsServerUpAsync(CancellationToken cancel)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        timeout.CancelAfter(ProbeTimeout);
        try
        {
            // A proxy returns 502, 503 or 504 when the server is down.
            using var reply = await servers.Http.GetAsync(new Uri(servers.Current, "healthz"), timeout.Token);
            return reply.StatusCode is not
                (HttpStatusCode.BadGateway or HttpStatusCode.ServiceUnavailable or HttpStatusCode.GatewayTimeout);
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException)
        {
            cancel.ThrowIfCancellationRequested();
            return false;
        }
    }
}
