using Mynah.Pipelines.Plans;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Backends.Preparation;

/// <summary>Receives a pull's log lines and progress.</summary>
internal sealed record PullLog(Action<string> Note, Action<string?> Progress);

/// <summary>Pulls one image while earlier steps run.</summary>
internal sealed class ImagePrefetch
{
    private readonly Lock _lock = new();
    private readonly List<string> _notes = [];
    private readonly List<StepLog> _waiting = [];
    private readonly bool _followsWork;

    public ImagePrefetch(bool followsWork, Func<PullLog, Task<string?>> fetch)
    {
        _followsWork = followsWork;
        Done = Task.Run(() => fetch(new PullLog(_notes.Add, Show)));
    }

    /// <summary>The image's id, or null if the pull failed. The step then pulls again and reports the error.</summary>
    public Task<string?> Done { get; }

    /// <summary>
    /// Returns the containers whose images to prefetch. FollowsWork means that every step with the image comes after a
    /// work step. Such an image is skipped if a step can reach the engine: that step may build the image, and a slow
    /// pull must not overwrite the result.
    /// </summary>
    public static IEnumerable<(Container Container, bool FollowsWork)> Choose(Workflow workflow, bool hasHostMounts)
    {
        var uses = workflow.Steps
            .Where(step => step.Skip is null)
            .Select(step => (Step: step, Container: step.ContainerOrNull()!))
            .Where(use => use.Container is not null)
            .ToList();
        var reachesEngine = hasHostMounts || uses.Exists(
            use => use.Container.NetworkMode == "host" || use.Container.Mounts.Any(mount => mount is HostMount));
        return uses
            .Where(use => use.Step.RunsOn.HasFlag(Outcomes.Success))
            .GroupBy(use => use.Container.Image)
            .Where(image => image.All(use => use.Step.After.Count > 0))
            .Select(image => (image.First().Container, FollowsWork: image.All(use => FollowsWork(use.Step))))
            .Where(image => !(image.FollowsWork && reachesEngine));

        bool FollowsWork(Step step) => step.After.Any(id => workflow.Steps[id].Role == StepRole.Work);
    }

    /// <summary>
    /// Waits for the prefetch. Returns the pulled image's id if the image must be pulled again, because an earlier step
    /// may have pushed a new image under the same name. Otherwise returns null.
    /// </summary>
    public async Task<string?> JoinAsync(StepLog log, CancellationToken cancel)
    {
        if (!Done.IsCompleted)
        {
            await WatchAsync(log, cancel);
        }

        if (await Done is not { } imageId)
        {
            return null;
        }

        lock (_lock)
        {
            if (_followsWork)
            {
                return _notes.Count > 0 ? imageId : null;
            }

            _notes.ForEach(log.Note);
            _notes.Clear();
            return null;
        }
    }

    private async Task WatchAsync(StepLog log, CancellationToken cancel)
    {
        lock (_lock)
        {
            _waiting.Add(log);
        }

        try
        {
            await Done.WaitAsync(cancel);
        }
        finally
        {
            lock (_lock)
            {
                _waiting.Remove(log);
                log.Progress(null);
            }
        }
    }

    private void Show(string? progress)
    {
        lock (_lock)
        {
            _waiting.ForEach(log => log.Progress(progress));
        }
    }
}
