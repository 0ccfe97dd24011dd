using System.Collections.Concurrent;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Backends.Preparation;
using Mynah.Runner.Logs;
using Mynah.Runner.Workflows;

namespace Mynah.Runner.Backends.Docker;

/// <summary>Prefetches a workflow's images. Each step gets the same image as it would without prefetching.</summary>
internal sealed class WorkflowImages : IAsyncDisposable
{
    private const int MaxPulls = 4;

    private readonly CancellationTokenSource _stop = new();
    private readonly SemaphoreSlim _pulls = new(MaxPulls);
    private readonly ConcurrentDictionary<string, bool> _confirmed = new();
    private readonly Dictionary<string, ImagePrefetch> _prefetches;
    private readonly Images _images;

    public WorkflowImages(Images images, Workflow workflow, bool hasHostMounts)
    {
        _images = images;
        _prefetches = ImagePrefetch.Choose(workflow, hasHostMounts).ToDictionary(
            wanted => wanted.Container.Image,
            wanted => new ImagePrefetch(wanted.FollowsWork, log => FetchAsync(wanted.Container, log)));
    }

    /// <summary>For an early start: waits for any prefetch, and returns the local image or null.</summary>
    public async Task<Image?> FindAsync(Container container, CancellationToken cancel)
    {
        await (_prefetches.GetValueOrDefault(container.Image)?.Done.WaitAsync(cancel) ?? Task.CompletedTask);
        return await _images.FindAsync(container.Image, CancellationToken.None);
    }

    public async Task<Image> EnsureAsync(Container container, StepLog log, CancellationToken cancel)
    {
        if (_prefetches.TryGetValue(container.Image, out var prefetch)
            && await prefetch.JoinAsync(log, cancel) is { } staleId
            && !_confirmed.ContainsKey(container.Image)
            && (await _images.FindAsync(container.Image, cancel))?.Id == staleId)
        {
            container = container with { Pull = PullPolicy.Always };
        }

        var image = await _images.EnsureAsync(container, new PullLog(log.Note, log.Progress), cancel);
        _confirmed[container.Image] = true;
        return image;
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await Task.WhenAll(_prefetches.Values.Select(prefetch => prefetch.Done));
        _stop.Dispose();
        _pulls.Dispose();
    }

    private async Task<string?> FetchAsync(Container container, PullLog log)
    {
        // A prefetch never replaces a local image. That happens only when the step is due.
        var wanted = container.Pull == PullPolicy.Always ? container with { Pull = PullPolicy.IfMissing } : container;
        await _pulls.WaitAsync(CancellationToken.None);
        try
        {
            return (await _images.EnsureAsync(wanted, log, _stop.Token)).Id;
        }
        catch (Exception error) when (error is OperationCanceledException || Failures.Explain(error) is not null)
        {
            return null;
        }
        finally
        {
            _pulls.Release();
        }
    }
}
