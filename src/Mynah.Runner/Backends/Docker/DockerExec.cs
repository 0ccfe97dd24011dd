using Docker.DotNet.Models;

namespace Mynah.Runner.Backends.Docker;

/// <summary>A command that was started in a running container.</summary>
internal sealed class DockerExec(Engine engine, string id, Attachment attachment) : IDisposable
{
    private static readonly RetryPolicy Polling = new(TimeSpan.FromMilliseconds(1), TimeSpan.FromMilliseconds(50));

    public Attachment Attachment => attachment;

    /// <summary>Polls for the exit code, as the engine cannot wait for an exec. Call after the output ends.</summary>
    public async Task<int> ExitCodeAsync(CancellationToken cancel)
    {
        for (var polls = 0; ; polls++)
        {
            var facts = await engine.CallAsync(
                "learn how the command ended",
                docker => docker.Exec.InspectContainerExecAsync(id, cancel),
                cancel);
            if (facts is { Running: false, ExitCode: { } code })
            {
                return (int)code;
            }

            await Polling.WaitAsync(polls, TimeProvider.System, cancel);
        }
    }

    public Task ResizeAsync(ContainerResizeParameters size, CancellationToken cancel) =>
        engine.CallAsync("resize the terminal", docker => docker.Exec.ResizeExecTtyAsync(id, size, cancel), cancel);

    public void Dispose() => attachment.Dispose();
}
