using System.Text.Json;
using k8s;
using k8s.Models;
using Mynah.Kubernetes.Pods;
using Mynah.Runner;

namespace Mynah.Kubernetes.Api;

/// <summary>Tracks one pod's state. When the watch drops, lists the pod again and restarts the watch.</summary>
internal sealed class PodWatch : IAsyncDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly Cluster _cluster;
    private readonly Task _watching;
    private volatile PodSnapshot _latest;

    public PodWatch(Cluster cluster, V1Pod pod)
    {
        _cluster = cluster;
        _latest = new PodSnapshot(pod, LostReason: null);
        _watching = Task.Run(WatchAsync);
    }

    public V1Pod Pod => _latest.Pod;

    /// <summary>Why the pod can run no more steps, or null while it can.</summary>
    public StepException? FatalError => _latest is var (pod, lost) && (PodStatus.WhyEnded(pod) ?? lost) is { } why
        ? new StepException(PodStatus.FaultOfEnd(pod), why)
        : null;

    /// <summary>Waits for a condition. Returns false on timeout, and throws <see cref="FatalError"/>.</summary>
    public Task<bool> UntilAsync(Func<V1Pod, bool> condition, TimeSpan limit, CancellationToken cancel) =>
        WaitAsync(snapshot => FatalError is { } fatal ? throw fatal : condition(snapshot.Pod), limit, cancel);

    /// <summary>For clean-up: keeps waiting while the pod is terminating, and returns once the pod is gone.</summary>
    public Task<bool> UntilOrGoneAsync(Func<V1Pod, bool> condition, TimeSpan limit) =>
        WaitAsync(
            snapshot => snapshot.LostReason is not null || condition(snapshot.Pod), limit, CancellationToken.None);

    public void ThrowIfFailed()
    {
        if (FatalError is { } fatal)
        {
            throw fatal;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _watching.IgnoreErrorsAsync();
        _stop.Dispose();
    }

    private async Task<bool> WaitAsync(Func<PodSnapshot, bool> condition, TimeSpan limit, CancellationToken cancel)
    {
        var started = _cluster.Clock.GetTimestamp();
        for (var snapshot = _latest; !condition(snapshot); snapshot = _latest)
        {
            var left = limit - _cluster.Clock.GetElapsedTime(started);
            if (left <= TimeSpan.Zero)
            {
                return false;
            }

            await snapshot.Outdated.Task.WaitAsync(left, _cluster.Clock, cancel).IgnoreErrorsAsync();
            cancel.ThrowIfCancellationRequested();
        }

        return true;
    }

    private async Task WatchAsync()
    {
        var selector = $"metadata.name={Pod.Name()}";
        try
        {
            while (await _cluster.ListPodsAsync(labels: null, selector, _stop.Token) is { Items: [var pod] } list)
            {
                Publish(pod, lostReason: null);
                await FollowAsync(selector, list.Metadata.ResourceVersion);
                await Task.Delay(Cluster.Retry.FirstDelay, _cluster.Clock, _stop.Token);
            }

            Publish(Pod, PodStatus.Deleted);
        }
        catch (Exception error)
        {
            Publish(Pod, $"the pod can no longer be followed: {error.Message}");
        }
    }

    /// <summary>Runs one watch. The server ends it after a minute; a local timeout covers a silent server.</summary>
    private async Task FollowAsync(string selector, string version)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(_stop.Token);
        timeout.CancelAfter(TimeSpan.FromSeconds(75));
        var query = $"watch=true&timeoutSeconds=60&resourceVersion={version}"
            + $"&fieldSelector={Uri.EscapeDataString(selector)}";
        try
        {
            using var lines = new StreamReader(await _cluster.OpenAsync($"pods?{query}", timeout.Token));
            while (await lines.ReadLineAsync(timeout.Token) is { } line)
            {
                using var change = JsonDocument.Parse(line);
                var type = change.RootElement.GetProperty("type").GetString();
                if (type == "ERROR")
                {
                    return;
                }

                var pod = KubernetesJson.Deserialize<V1Pod>(change.RootElement.GetProperty("object"));
                Publish(pod, type == "DELETED" ? PodStatus.Deleted : null);
            }
        }
        catch (Exception error) when (Cluster.IsFailure(error))
        {
            // The next list call detects whether the server is down.
        }
    }

    private void Publish(V1Pod pod, string? lostReason)
    {
        var previous = _latest;
        _latest = new PodSnapshot(pod, lostReason);
        previous.Outdated.SetResult();
    }

    /// <param name="Pod">The last known state.</param>
    /// <param name="LostReason">Why there will be no more updates, or null.</param>
    private sealed record PodSnapshot(V1Pod Pod, string? LostReason)
    {
        public TaskCompletionSource Outdated { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
