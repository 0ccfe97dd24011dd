using Docker.DotNet.Models;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Backends.Docker;

/// <summary>
/// A step with a fresh container, which waits at its <see cref="StartGate"/> if it could be started early.
/// </summary>
internal sealed class PreparedContainer : IPreparedStep
{
    // Making a container keeps the processors busy, and the step whose turn it is goes first.
    private static readonly TimeSpan StartDelay = TimeSpan.FromMilliseconds(20);

    private readonly CancellationTokenSource _isDue = new();
    private readonly StepContainers _containers;
    private readonly RunContainer _run;
    private readonly Workflow _workflow;
    private readonly string? _home;
    private readonly bool _isLast;
    private Task<StartedContainer?> _early;

    public PreparedContainer(StepContainers containers, Workflow workflow, Step step, bool mayStartEarly)
    {
        _containers = containers;
        _workflow = workflow;
        _run = (RunContainer)step.Action;
        _home = (step.Environment.GetValueOrDefault("HOME") ?? workflow.Environment.GetValueOrDefault("HOME"))?.Text;
        _isLast = ReferenceEquals(step, workflow.Steps.LastOrDefault(IsDueContainer));
        var variables = workflow.Environment.Keys.Concat(step.Environment.Keys);
        _early = mayStartEarly && CanStartEarly(_run) && variables.All(StartGate.CanExport)
            ? StartEarlyAsync(_isDue.Token)
            : Task.FromResult<StartedContainer?>(null);
    }

    private bool HasScript => _run is { Commands.Count: > 0, Container.Entrypoint.Count: 0 };

    private NetworkNamespacePool? NamespacePool =>
        NetworkNamespacePool.Supports(_run) ? _containers.NamespacePool : null;

    public async Task<IRunningStep> ReleaseAsync(StepStart start, CancellationToken cancel)
    {
        _isDue.Cancel();
        var image = await _containers.Images.EnsureAsync(_run.Container, start.Log, cancel);
        var early = await TakeEarlyAsync(image, cancel);
        var started = early ?? await StartAsync(image, start, cancel);
        var mark = HasScript ? new EndMark() : null;
        var running = new RunningContainer(_containers.Resources, started, start.Log, mark)
        {
            Probe = new ReadinessProbe(_containers, _workflow, started, start.Log),
            NamespacePool = NamespacePool,
            IsLast = _isLast,
        };
        if (mark is null && early is null)
        {
            return running;
        }

        try
        {
            var release = mark is null
                ? StartGate.ReleaseScript(ProgramOf(image), Directory(image), start.Environment)
                :
                [
                    .. early is null ? Prelude(started) : [],
                    .. StartGate.ReleaseScript(Script(image, start), start.Environment, mark),
                ];
            await started.Attachment.WriteAsync(release, cancel);
            return running;
        }
        catch
        {
            await running.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        _isDue.Cancel();
        (await TakeEarlyAsync())?.Discard();
        _isDue.Dispose();
    }

    /// <summary>
    /// A mount's source, a device or another container's network may be the work of an earlier step, and must be
    /// looked at no sooner than a late container would. The engine makes a plugin's folder, as the shell may not.
    /// </summary>
    private static bool CanStartEarly(RunContainer run) =>
        run is { Detach: false }
        and ({ Commands.Count: > 0, Container.Entrypoint: [] } or { Commands: [], Container.Directory: null })
        && run.Container is { Devices: [], Privileged: false, NetworkMode: null or "none" }
        && run.Container.Mounts.All(mount => mount is MemoryMount);

    private static bool IsDueContainer(Step step) => step is { Skip: null, Action: RunContainer };

    private byte[] Prelude(StartedContainer started) => StartGate.Prelude(
        started.NetworkHolder is null ? "" : NetworkNamespacePool.Rename(_run.Container.Hostname),
        watchesNetwork: NamespacePool is not null && !_isLast);

    private async Task<StartedContainer?> StartEarlyAsync(CancellationToken isDue)
    {
        try
        {
            await Task.Delay(StartDelay, isDue);
            var image = await _containers.Images.FindAsync(_run.Container, isDue);
            if (image is null || !(HasScript || StartGate.CanExec(ProgramOf(image), image.VariableNames)))
            {
                return null;
            }

            var started = await StartAsync(image, start: null, CancellationToken.None);
            if (HasScript)
            {
                // If this fails, the container has stopped, which is found at its release.
                await started.Attachment.WriteAsync(Prelude(started), CancellationToken.None).IgnoreErrorsAsync();
            }

            return started;
        }
        catch (Exception error) when (error is StepException or OperationCanceledException)
        {
            // The step meets the same trouble when its turn comes, and has a log to report it in.
            return null;
        }
    }

    private Task<StartedContainer?> TakeEarlyAsync() =>
        Interlocked.Exchange(ref _early, Task.FromResult<StartedContainer?>(null));

    private async Task<StartedContainer?> TakeEarlyAsync(Image image, CancellationToken cancel)
    {
        var early = await _early;
        if (early is not null && early.Image.Id == image.Id && await early.IsRunningAsync(cancel))
        {
            return await TakeEarlyAsync();
        }

        (await TakeEarlyAsync())?.Discard();
        return null;
    }

    private async Task<StartedContainer> StartAsync(Image image, StepStart? start, CancellationToken cancel)
    {
        var isRoot = ContainerUser.IsRoot(_run.Container.User ?? image.Config.User);
        var holder = isRoot && NamespacePool is { } pool ? await pool.TakeAsync(cancel) : null;
        var container = holder is null
            ? _run.Container
            : _run.Container with { NetworkMode = $"container:{holder.Container.Name}" };
        try
        {
            var launch = new LaunchOptions(settings => Complete(settings, image, start), _home, start?.Log);
            return await _containers.StartAsync(container, image, launch, cancel) with { NetworkHolder = holder };
        }
        catch (Exception error)
        {
            holder?.Discard();
            if (HasScript && error is StepException refusal && DockerContainer.LacksProgram(refusal))
            {
                var reason = $"commands need {StartGate.Shell}, and {_run.Container.Image} cannot run it";
                throw new StepException(Fault.Step, reason, error);
            }

            throw;
        }
    }

    private void Complete(CreateContainerParameters settings, Image image, StepStart? start)
    {
        // A readiness check runs beside the script, and finds variables only if the container itself has them.
        settings.Env = ContainerSettings.Variables((start?.Environment ?? new Dictionary<string, string>())
            .Where(variable => !HasScript || _run.Ready is not null || !StartGate.CanExport(variable.Key)));
        if (HasScript || start is null)
        {
            // The shell enters the step's folder itself, which may not exist yet.
            settings.WithInput(StartGate.Shell).WorkingDir = "/";
            settings.HostConfig!.Init = HasScript ? false : null;
        }
        else if (_run.Commands.Count > 0)
        {
            settings.Env.Add($"{ShellScript.Variable}={ShellScript.Encode(Script(image, start))}");
        }
    }

    private IReadOnlyList<string> ProgramOf(Image image) =>
        _run.Container.Entrypoint.Count > 0 ? _run.Container.Entrypoint : image.Program;

    private string Directory(Image image) => _containers.DirectoryOf(_run.Container, image);

    private string Script(Image image, StepStart start) =>
        ShellScript.Of(_run.Commands, Directory(image), start.Log.CommandMark);
}
