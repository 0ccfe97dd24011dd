using Docker.DotNet;
using Docker.DotNet.Models;

namespace Mynah.Runner.Backends.Docker;

/// <summary>A container that has been created.</summary>
internal sealed class DockerContainer(Engine engine, string name)
{
    private readonly Lazy<Task> _removal = new(() => engine.RemoveContainerAsync(name));

    public string Name => name;

    /// <summary>Attaches first, so that no byte of output is missed, and then starts it.</summary>
    public async Task<Attachment> StartAsync(bool withInput)
    {
        var streams = new ContainerAttachParameters { Stream = true, Stdin = withInput, Stdout = true, Stderr = true };
        MultiplexedStream? stream = null;
        try
        {
            await engine.FinishAsync("start the container", async (docker, cancel) =>
            {
                stream = await docker.Containers.AttachContainerAsync(name, streams, cancel);
                await docker.Containers.StartContainerAsync(name, null, cancel);
            });
            return new Attachment(stream!);
        }
        catch (StepException error)
        {
            stream?.Dispose();

            // The runtime's word for a program that the image lacks or that cannot be run.
            var isImagesFault = error.Message.Contains("exec: ", StringComparison.Ordinal)
                || error.Message.Contains("executable file", StringComparison.Ordinal);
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

    public async Task<bool> IsRunningAsync(CancellationToken cancel)
    {
        try
        {
            var facts = await engine.CallAsync(
                "inspect the container",
                docker => docker.Containers.InspectContainerAsync(name, cancel),
                cancel);
            return facts.State is { Running: true };
        }
        catch (StepException error) when (Engine.StatusOf(error) == System.Net.HttpStatusCode.NotFound)
        {
            return false;
        }
    }

    public async Task<Execution> ExecuteAsync(ContainerExecCreateParameters command, CancellationToken cancel)
    {
        command.AttachStdout = command.AttachStderr = true;
        return await engine.CallAsync(
            "run a command in the container",
            async docker =>
            {
                var id = (await docker.Exec.CreateContainerExecAsync(name, command, cancel)).ID;
                var stream = await docker.Exec.StartContainerExecAsync(id, new() { TTY = command.TTY }, cancel);
                return new Execution(engine, id, new Attachment(stream));
            },
            cancel);
    }

    public Task ResizeAsync(ContainerResizeParameters size, CancellationToken cancel) => engine.CallAsync(
        "resize the terminal",
        docker => docker.Containers.ResizeContainerTtyAsync(name, size, cancel),
        cancel);

    /// <summary>
    /// Kills and removes it, once. Whoever does not wait leaves a failure to <see cref="Resources"/>.
    /// </summary>
    public Task RemoveAsync() => _removal.Value;
}
