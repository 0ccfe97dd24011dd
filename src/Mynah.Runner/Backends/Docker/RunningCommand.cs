using Mynah.Runner.Backends.Preparation;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Backends.Docker;

/// <summary>
/// A step in the main container. The engine cannot stop a single exec, so the step is killed with the container when
/// the workflow ends.
/// </summary>
internal sealed class RunningCommand : IRunningStep
{
    private const int KillsFound = 3;

    private readonly CancellationTokenSource _stop = new();
    private readonly DockerExec _execution;

    public RunningCommand(DockerContainer container, DockerExec execution, StepLog log, ContainerLimits limits)
    {
        _execution = execution;
        Exit = Task.Run(async () =>
        {
            await execution.Attachment.CopyToAsync(log, mark: null, _stop.Token);
            var code = await execution.ExitCodeAsync(_stop.Token);

            // The container's OOM kill count includes earlier steps, so the exit code must also indicate a kill.
            var isOutOfMemory = code == OutOfMemory.Killed && await HasKillsAsync(container, _stop.Token);
            Failure = isOutOfMemory ? limits.OutOfMemoryFailure(code) : null;
            return code;
        });
    }

    public Task<int> Exit { get; }

    public StepException? Failure { get; private set; }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await Exit.IgnoreErrorsAsync();
        _execution.Dispose();
        _stop.Dispose();
    }

    private static async Task<bool> HasKillsAsync(DockerContainer container, CancellationToken cancel)
    {
        try
        {
            var script = $"{OutOfMemory.Count}\n[ $mynah_kills = 0 ] || exit {KillsFound}";
            using var probe = await container.ExecuteAsync(new() { Cmd = [StartGate.Shell, "-c", script] }, cancel);
            await probe.Attachment.ReadAsync((_, _) => true, cancel);
            if (await probe.ExitCodeAsync(cancel) == KillsFound)
            {
                return true;
            }
        }
        catch (StepException)
        {
            // The container has stopped, or has no shell.
        }

        return await container.WasOutOfMemoryAsync(cancel);
    }
}
