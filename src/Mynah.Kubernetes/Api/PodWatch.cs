using System.Text.Json;
using k8s;
using k8s.Models;
using Mynah.Kubernetes.Pods;
using Mynah.Runner;

namespace Mynah.Kubernetes.Api;

/// <summary>Keeps up with one pod. When the watch drops, it reads the pod afresh and watches from there.</summary>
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

    /// <summary>Why nothing more can run in the pod, if that is so.</summary>
    public StepException? FatalError => _latest is var (pod, lost) && (PodStatus.WhyEnded(pod) ?? lost) is { } why
        ? new StepException(PodStatus.FaultOfEnd(pod), why)
        : null;

    /// <summary>Waits until the pod meets a condition, for at most a while. It throws the pod's doom.</summary>
    public Task<bool> UntilAsync(Func<V1Pod, bool> condition, TimeSpan limit, CancellationToken cancel) =>
        WaitAsync(snapshot => FatalError is { } fatal ? throw fatal : condition(snapshot.Pod), limit, cancel);

    /// <summary>For clearing up: it waits on while the pod is being deleted, and no longer once it is gone.</summary>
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

    /// <summary>The server ends it after a minute, and so does this side if the server has fallen silent.</summary>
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
            // The next listing shows whether the server is still there.
        }
    }

    private void Publish(V1Pod pod, string? lostReason)
    {
        var previous = _latest;
        _latest = new PodSnapshot(pod, lostReason);
        previous.Outdated.SetResult();
    }

    /// <param name="Pod">As it was last seen.</param>
    /// <param name="LostReason">Why it will not be seen again.</param>
    private sealed record PodSnapshot(V1Pod Pod, string? LostReason)
    {
        public TaskCompletionSource Outdated { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
