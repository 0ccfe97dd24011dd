using System.Collections.Concurrent;
using Docker.DotNet;
using Docker.DotNet.Models;

namespace Mynah.Runner.Backends.Docker;

/// <summary>A container that has been created.</summary>
/// <param name="engine">The engine that has the container.</param>
/// <param name="name">The container's name.</param>
/// <param name="network">The workflow's network, if the container has its own address in that network.</param>
internal sealed class DockerContainer(Engine engine, string name, string? network)
{
    // Phrases in runtime errors about a missing or unrunnable program, and about an unknown user.
    private static readonly string[] NoProgram = ["exec: ", "executable file"];
    private static readonly string[] NoUser = ["unable to find user", "unable to find group"];

    private readonly Lock _lock = new();
    private readonly ConcurrentQueue<(DockerContainer Container, Task Creation)> _dependents = new();
    private Task? _removal;

    public string Name => name;

    public static bool LacksProgram(StepException error) => NoProgram.Any(error.Message.Contains);

    /// <summary>Records a container that shares this container's network, which Podman must remove first.</summary>
    public void AddDependent(DockerContainer dependent, Task creation) => _dependents.Enqueue((dependent, creation));

    /// <summary>Attaches and then starts the container, so that no output is missed.</summary>
    public async Task<Attachment> StartAsync(bool withInput)
    {
        var streams = new ContainerAttachParameters { Stream = true, Stdin = withInput, Stdout = true, Stderr = true };
        MultiplexedStream? stream = null;
        try
        {
            await engine.CallToCompletionAsync("start the container", async (docker, cancel) =>
            {
                stream = await docker.Containers.AttachContainerAsync(name, streams, cancel);
                await docker.Containers.StartContainerAsync(name, null, cancel);
            });
            return new Attachment(stream!);
        }
        catch (StepException error)
        {
            stream?.Dispose();
            var isImagesFault = LacksProgram(error) || NoUser.Any(error.Message.Contains);
            throw isImagesFault ? new StepException(Fault.Step, error.Message, error) : error;
        }
    }

    public async Task<int> WaitAsync(CancellationToken cancel)
    {
        var result = await engine.CallAsync(
            "wait for the container",
            docker => docker.Containers.WaitContainerAsync(name, cancel),
            cancel);
        return (int)result.StatusCode;
    }

    /// <summary>Returns null if the container is gone.</summary>
    public async Task<ContainerInspectResponse?> InspectAsync(CancellationToken cancel)
    {
        try
        {
            return await engine.CallAsync(
                "inspect the container",
                docker => docker.Containers.InspectContainerAsync(name, cancel),
                cancel);
        }
        catch (StepException error) when (Engine.StatusOf(error) == System.Net.HttpStatusCode.NotFound)
        {
            return null;
        }
    }

    public async Task<bool> IsRunningAsync(CancellationToken cancel) =>
        (await InspectAsync(cancel))?.State is { Running: true };

    /// <summary>Docker before version 24 and Podman report this only after the container has stopped.</summary>
    public async Task<bool> WasOutOfMemoryAsync(CancellationToken cancel) =>
        (await InspectAsync(cancel))?.State is { OOMKilled: true };

    public async Task<DockerExec> ExecuteAsync(ContainerExecCreateParameters command, CancellationToken cancel)
    {
        command.AttachStdout = command.AttachStderr = true;
        return await engine.CallAsync(
            "run a command in the container",
            async docker =>
            {
                var id = (await docker.Exec.CreateContainerExecAsync(name, command, cancel)).ID;
                var stream = await docker.Exec.StartContainerExecAsync(id, new() { TTY = command.TTY }, cancel);
                return new DockerExec(engine, id, new Attachment(stream));
            },
            cancel);
    }

    public Task ResizeAsync(ContainerResizeParameters size, CancellationToken cancel) => engine.CallAsync(
        "resize the terminal",
        docker => docker.Containers.ResizeContainerTtyAsync(name, size, cancel),
        cancel);

    /// <summary>
    /// Kills and removes the container, at most once. <see cref="WorkflowResources"/> reports a failure if the caller
    /// does not await the task.
    /// </summary>
    public Task RemoveAsync()
    {
        lock (_lock)
        {
            return _removal ??= RemoveWithDependentsAsync();
        }
    }

    /// <summary>Disconnects or removes the container, so that the workflow's network can be removed.</summary>
    public async Task LeaveNetworkAsync()
    {
        if (engine.IsPodman || (network is not null && !await TryDisconnectAsync(network)))
        {
            await RemoveAsync().IgnoreErrorsAsync();
        }
    }

    private async Task<bool> TryDisconnectAsync(string from)
    {
        if (Volatile.Read(ref _removal) is not null)
        {
            return false;
        }

        var request = new NetworkDisconnectParameters { Container = name, Force = true };
        var disconnection = engine.CallToCompletionAsync(
            "disconnect a container",
            (docker, cancel) => docker.Networks.DisconnectNetworkAsync(from, request, cancel));
        await disconnection.IgnoreErrorsAsync();
        return disconnection.IsCompletedSuccessfully;
    }

    private async Task RemoveWithDependentsAsync()
    {
        await Task.WhenAll(_dependents.Select(dependent => dependent.Creation)).IgnoreErrorsAsync();
        await Task.WhenAll(_dependents.Select(dependent => dependent.Container.RemoveAsync())).IgnoreErrorsAsync();
        await engine.RemoveContainerAsync(name);
    }
}
