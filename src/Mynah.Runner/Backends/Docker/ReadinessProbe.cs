using Docker.DotNet.Models;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Backends.Preparation;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Backends.Docker;

/// <summary>Checks a service's readiness from inside its network, to which the runner often has no route.</summary>
internal sealed class ReadinessProbe(
    StepContainers containers,
    Workflow workflow,
    StartedContainer service,
    StepLog log)
    : IDisposable
{
    private DockerContainer? _withShell;
    private Attachment? _helperInput;
    private List<string>? _healthCheck;

    public async Task<bool> TryAsync(Readiness readiness, CancellationToken cancel)
    {
        IList<string> command = readiness switch
        {
            { Port: { } port } => [StartGate.Shell, "-c", ShellScript.ListensOn(port)],
            { Command: { } script } => [StartGate.Shell, "-c", script],
            _ => _healthCheck ??= CommandOf(await FindHealthCheckAsync(cancel)),
        };
        var container = readiness is { Port: null, Command: null }
            ? service.Container
            : _withShell ??= await FindShellAsync(cancel);

        using var execution = await container.ExecuteAsync(new() { Cmd = command }, cancel);
        await execution.Attachment.ReadAsync((_, _) => true, cancel);
        return await execution.ExitCodeAsync(cancel) == 0;
    }

    public void Dispose() => _helperInput?.Dispose();

    private static List<string> CommandOf(HealthcheckConfig? check) => check?.Test?.ToArray() switch
    {
        ["CMD", _, ..] and var test => [.. test[1..]],
        ["CMD-SHELL", var script] => [StartGate.Shell, "-c", script],
        _ => throw new StepException(Fault.Step, "the image has no health check; give \"ready\" a port or a command"),
    };

    /// <summary>Podman reports the health check of a container, but not that of its image.</summary>
    private async Task<HealthcheckConfig?> FindHealthCheckAsync(CancellationToken cancel)
    {
        if (service.Image.Config.Healthcheck is not null || !containers.Resources.Engine.IsPodman)
        {
            return service.Image.Config.Healthcheck;
        }

        var unstarted = await containers.Resources.CreateAsync(ContainerSettings.ForFiles(service.Image));
        return (await unstarted.InspectAsync(cancel))?.Config?.Healthcheck;
    }

    /// <summary>Returns the service if it has a shell, or else starts a step's image in its network.</summary>
    private async Task<DockerContainer> FindShellAsync(CancellationToken cancel)
    {
        var files = new ContainerFiles(containers.Resources, service.Container);
        if (await files.KindAsync(StartGate.Shell, cancel) is not null)
        {
            return service.Container;
        }

        var shellContainer = workflow.Steps
            .Where(step => step.Skip is null)
            .Select(step => step.Action is RunContainer { Commands.Count: > 0 } run ? run.Container : null)
            .FirstOrDefault(container => container is not null)
            ?? throw new StepException(Fault.Step, $"\"ready\" needs {StartGate.Shell} in this image or in a step's");
        var wanted = new Container(shellContainer.Image) { NetworkMode = $"container:{service.Container.Name}" };
        var image = await containers.Images.EnsureAsync(wanted, log, cancel);
        var settings = await ContainerSettings.ForAsync(wanted, image, containers.Resources);
        var helper = await containers.Resources.CreateAsync(settings.WithInput(StartGate.Shell), service.Container);

        // The shell runs for as long as its input is open.
        _helperInput = await helper.StartAsync(withInput: true);
        return helper;
    }
}
