using Docker.DotNet.Models;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Backends.Preparation;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Backends.Docker;

/// <summary>A step with its own container, which waits at its <see cref="StartGate"/> if it starts early.</summary>
internal sealed class PreparedContainer : IPreparedStep
{
    private readonly StepContainers _containers;
    private readonly RunContainer _run;
    private readonly Workflow _workflow;
    private readonly string? _home;
    private readonly bool _isLast;
    private readonly EarlyStart<StartedContainer> _early;

    public PreparedContainer(StepContainers containers, Workflow workflow, Step step)
    {
        _containers = containers;
        _workflow = workflow;
        _run = (RunContainer)step.Action;
        _home = workflow.HomeOf(step);
        _isLast = ReferenceEquals(step, workflow.Steps.LastOrDefault(IsDueContainer));
        _early = new(EarlyStartRules.Allow(workflow, step) ? StartEarlyAsync : null, unused => unused.Discard());
    }

    private bool HasScript => _run.HasScript();

    private NetworkNamespacePool? NamespacePool =>
        NetworkNamespacePool.Supports(_run) ? _containers.NamespacePool : null;

    public async Task<IRunningStep> ReleaseAsync(StepStart start, CancellationToken cancel)
    {
        _early.MarkDue();
        var image = await _containers.Images.EnsureAsync(_run.Container, start.Log, cancel);
        var early = await _early.TakeAsync(async one => one.Image.Id == image.Id && await one.IsRunningAsync(cancel));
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

    public ValueTask DisposeAsync() => _early.DisposeAsync();

    private static bool IsDueContainer(Step step) => step is { Skip: null, Action: RunContainer };

    private byte[] Prelude(StartedContainer started) => StartGate.Prelude(
        started.NetworkHolder is null ? "" : NetworkNamespacePool.Rename(_run.Container.Hostname),
        NamespacePool is null || _isLast ? null : NetworkNamespacePool.SnapshotFunction);

    private async Task<StartedContainer?> StartEarlyAsync(CancellationToken isDue)
    {
        var image = await _containers.Images.FindAsync(_run.Container, isDue);
        if (image is null || !(HasScript || StartGate.CanExec(ProgramOf(image), image.VariableNames)))
        {
            return null;
        }

        var started = await StartAsync(image, start: null, CancellationToken.None);
        if (HasScript)
        {
            // This write fails only if the container has stopped, which ReleaseAsync detects.
            await started.Attachment.WriteAsync(Prelude(started), CancellationToken.None).IgnoreErrorsAsync();
        }

        return started;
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
        // A readiness check is a separate exec, and sees only variables that are set on the container.
        settings.Env = ContainerSettings.Variables((start?.Environment ?? new Dictionary<string, string>())
            .Where(variable => !HasScript || _run.Ready is not null || !StartGate.CanExport(variable.Key)));
        if (HasScript || start is null)
        {
            // The shell changes to the step's folder itself, because the folder may not exist yet.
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
