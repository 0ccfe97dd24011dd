using Docker.DotNet.Models;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Backends.Docker;

/// <summary>
/// A step with a fresh container, which waits at its <see cref="Gate"/> if it could be started early.
/// </summary>
internal sealed class PreparedContainer : IPreparedStep
{
    private readonly StepContainers _containers;
    private readonly RunContainer _run;
    private readonly Workflow _workflow;
    private readonly string? _home;
    private Task<Started?> _early;

    public PreparedContainer(StepContainers containers, Workflow workflow, Step step, bool mayStartEarly)
    {
        _containers = containers;
        _workflow = workflow;
        _run = (RunContainer)step.Action;
        _home = (step.Environment.GetValueOrDefault("HOME") ?? workflow.Environment.GetValueOrDefault("HOME"))?.Text;
        var variables = workflow.Environment.Keys.Concat(step.Environment.Keys);
        _early = mayStartEarly && CanStartEarly(_run) && variables.All(Gate.Passes)
            ? Task.Run(StartEarlyAsync)
            : Task.FromResult<Started?>(null);
    }

    private bool IsGated => _run is { Commands.Count: > 0, Container.Entrypoint.Count: 0 };

    public async Task<IRunningStep> ReleaseAsync(StepStart start, CancellationToken cancel)
    {
        var image = await _containers.Images.EnsureAsync(_run.Container, start.Log, cancel);
        var started = await TakeEarlyAsync(image, cancel) ?? await StartAsync(image, start, cancel);
        var mark = IsGated ? new EndMark() : null;
        var probe = new ReadinessProbe(_containers, _workflow, started, start.Log);
        var running = new RunningContainer(_containers.Resources, started, start.Log, mark, probe);
        if (mark is null)
        {
            return running;
        }

        try
        {
            await started.Attachment.WriteAsync(Gate.Opening(Script(image), start.Environment, mark), cancel);
            return running;
        }
        catch
        {
            await running.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync() => (await TakeEarlyAsync())?.Discard();

    /// <summary>
    /// A mount's source, a device or another container's network may be the work of an earlier step, and must be
    /// looked at no sooner than a late container would.
    /// </summary>
    private static bool CanStartEarly(RunContainer run) =>
        run is { Detach: false, Commands.Count: > 0 }
        && run.Container is { Entrypoint.Count: 0, Devices.Count: 0, Privileged: false, NetworkMode: null or "none" }
        && run.Container.Mounts.All(mount => mount is MemoryMount);

    private async Task<Started?> StartEarlyAsync()
    {
        try
        {
            // It is not pulled: the step before may be about to build it.
            return await _containers.Images.FindAsync(_run.Container.Image, CancellationToken.None) is { } image
                ? await StartAsync(image, start: null, CancellationToken.None)
                : null;
        }
        catch (StepException)
        {
            // The step meets the same trouble when its turn comes, and has a log to report it in.
            return null;
        }
    }

    private Task<Started?> TakeEarlyAsync() => Interlocked.Exchange(ref _early, Task.FromResult<Started?>(null));

    private async Task<Started?> TakeEarlyAsync(Image image, CancellationToken cancel)
    {
        var early = await _early;
        if (early is not null && early.Image.Id == image.Id && await early.Container.IsRunningAsync(cancel))
        {
            return await TakeEarlyAsync();
        }

        await DisposeAsync();
        return null;
    }

    private async Task<Started> StartAsync(Image image, StepStart? start, CancellationToken cancel)
    {
        var environment = start?.Environment ?? new Dictionary<string, string>();
        try
        {
            return await _containers.StartAsync(_run.Container, image, new Launch(Complete, _home, start?.Log), cancel);
        }
        catch (StepException error) when (IsGated && DockerContainer.LacksProgram(error))
        {
            throw new StepException(
                Fault.Step,
                $"commands need {Gate.Shell}, and {_run.Container.Image} cannot run it",
                error);
        }

        void Complete(CreateContainerParameters settings)
        {
            // A readiness check runs beside the script, and finds variables only if the container itself has them.
            settings.Env = ContainerSettings.Variables(
                environment.Where(variable => !IsGated || _run.Ready is not null || !Gate.Passes(variable.Key)));
            if (IsGated)
            {
                // The script enters its folder itself, which may not exist yet.
                settings.WithInput(Gate.Shell).WorkingDir = "/";
                settings.HostConfig!.Init = false;
            }
            else if (_run.Commands.Count > 0)
            {
                settings.Env.Add($"{ShellScript.Variable}={ShellScript.Encode(Script(image))}");
            }
        }
    }

    private string Script(Image image) => ShellScript.Of(_run.Commands, _containers.DirectoryOf(_run.Container, image));
}

/// <summary>A container that runs, and the runner's hold on its streams.</summary>
internal sealed record Started(DockerContainer Container, Image Image, Attachment Attachment)
{
    public void Discard()
    {
        Attachment.Dispose();
        _ = Container.RemoveAsync();
    }
}
