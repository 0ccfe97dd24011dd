using Mynah.Runner.Logs;

namespace Mynah.Kubernetes.Steps;

/// <summary>Carries a container's output into one step's log, up to the step's end mark if it has one.</summary>
internal sealed class StepOutput(StepLog log, EndMark? mark) : IDisposable
{
    private readonly TaskCompletionSource<int> _marked = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly LogChannel _channel = log.OpenChannel();
    private readonly Lock _lock = new();
    private bool _isClosed;

    /// <summary>The exit code that follows the mark.</summary>
    public Task<int> MarkedExitCode => _marked.Task;

    /// <summary>Whether the end mark has been read.</summary>
    public bool HasEnded => _marked.Task.IsCompleted;

    public StepLog Log => log;

    public bool IsOutOfMemory => mark is { IsOutOfMemory: true };

    /// <summary>False if the step is over, and the bytes are not its.</summary>
    public bool TryWrite(ReadOnlySpan<byte> bytes)
    {
        lock (_lock)
        {
            if (_isClosed)
            {
                return false;
            }

            if (mark is null)
            {
                _channel.Write(bytes);
                return true;
            }

            mark.Filter(bytes, _channel);
            if (mark.ExitCode is { } code)
            {
                Dispose();
                _marked.SetResult(code);
            }

            return true;
        }
    }

    public void Dispose()
    {
        lock (_lock)
        {
            if (!_isClosed)
            {
                _isClosed = true;
                mark?.Flush(_channel);
                _channel.Dispose();
            }
        }
    }
}
