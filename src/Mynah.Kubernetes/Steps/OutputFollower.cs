using Mynah.Kubernetes.Api;
using Mynah.Runner;

namespace Mynah.Kubernetes.Steps;

/// <summary>Copies a step's output to its log, and reconnects whenever the connection drops.</summary>
internal sealed class OutputFollower(IOutputReader reader, StepOutput output)
{
    public static readonly TimeSpan DrainTimeout = TimeSpan.FromSeconds(3);

    /// <summary>Whether the process that writes the output has exited.</summary>
    public required Func<bool> HasExited { get; init; }

    /// <summary>Waits before a reconnect. Throws to stop following.</summary>
    public required Func<Task> PauseAsync { get; init; }

    public Func<Exception, bool> ShouldRetry { get; init; } = _ => true;

    /// <summary>
    /// Reads up to the end mark or, without a mark, all of the output. A dropped stream looks the same as a finished
    /// stream, so only a read that began after the process exited is known to be complete.
    /// </summary>
    public async Task FollowAsync(CancellationToken cancel)
    {
        while (!await TryReadToEndAsync(cancel) && !output.HasEnded)
        {
            await PauseAsync();
        }
    }

    /// <summary>Reads what a stopped step has written so far. Gives up silently after a few seconds.</summary>
    public async Task DrainAsync()
    {
        using var timeout = new CancellationTokenSource(DrainTimeout);
        await reader.ReadAsync(follow: false, timeout.Token).IgnoreErrorsAsync();
    }

    private async Task<bool> TryReadToEndAsync(CancellationToken cancel)
    {
        var hadExited = HasExited();
        try
        {
            await reader.ReadAsync(follow: !hadExited, cancel);
            return hadExited;
        }
        catch (Exception error) when (ShouldRetry(error))
        {
            return false;
        }
    }
}
