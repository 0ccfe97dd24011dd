using Mynah.Pipelines.Plans;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Backends.Docker;

/// <summary>
/// Asks a service whether it is ready, from inside its network: the runner's machine often has no route to it.
/// </summary>
internal sealed class ReadinessProbe(StepContainers containers, Workflow workflow, Started service, StepLog log)
{
    private DockerContainer? _withShell;

    public async Task<bool> TryAsync(Readiness readiness, CancellationToken cancel)
    {
        IList<string> command = readiness switch
        {
            { Port: { } port } => [Gate.Shell, "-c", ShellScript.ListensOn(port)],
            { Command: { } script } => [Gate.Shell, "-c", script],
            _ => HealthCheck(),
        };
        var container = readiness is { Port: null, Command: null }
            ? service.Container
            : _withShell ??= await FindShellAsync(cancel);

        using var execution = await container.ExecuteAsync(new() { Cmd = command }, cancel);
        await execution.Attachment.ReadAsync((_, _) => true, cancel);
        return await execution.ExitCodeAsync(cancel) == 0;
    }

    private List<string> HealthCheck() => service.Image.Config.Healthcheck?.Test?.ToArray() switch
    {
        ["CMD", _, ..] and var test => [.. test[1..]],
        ["CMD-SHELL", var script] => [Gate.Shell, "-c", script],
        _ => throw new StepException(Fault.Step, "the image has no health check; give \"ready\" a port or a command"),
    };

    /// <summary>For a service without a shell, a step's image lends one, in the service's network.</summary>
    private async Task<DockerContainer> FindShellAsync(CancellationToken cancel)
    {
        if (await new ContainerFiles(containers.Resources, service.Container).KindAsync(Gate.Shell, cancel) is not null)
        {
            return service.Container;
        }

        var lender = workflow.Steps
            .Where(step => step.Skip is null)
            .Select(step => step.Action is RunContainer { Commands.Count: > 0 } run ? run.Container : null)
            .FirstOrDefault(container => container is not null)
            ?? throw new StepException(Fault.Step, $"\"ready\" needs {Gate.Shell} in this image or in a step's");
        var wanted = new Container(lender.Image) { NetworkMode = $"container:{service.Container.Name}" };
        var image = await containers.Images.EnsureAsync(wanted, log, cancel);
        var settings = await ContainerSettings.ForAsync(wanted, image, containers.Resources);
        settings.WithInput(Gate.Shell).StdinOnce = false;
        var helper = await containers.Resources.CreateAsync(settings, service.Container);
        (await helper.StartAsync(withInput: false)).Dispose();
        return helper;
    }
}
