using Mynah.Runner.Logs;

namespace Mynah.Kubernetes.Steps;

/// <summary>Writes a container's output to one step's log, up to the end mark if there is one.</summary>
internal sealed class StepOutput(StepLog log, EndMark? mark) : IDisposable
{
    private readonly TaskCompletionSource<int> _marked = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly LogChannel _channel = log.OpenChannel();
    private readonly Lock _lock = new();
    private bool _isClosed;

    /// <summary>The exit code printed after the end mark.</summary>
    public Task<int> MarkedExitCode => _marked.Task;

    /// <summary>Whether the end mark has been read.</summary>
    public bool HasEnded => _marked.Task.IsCompleted;

    public StepLog Log => log;

    public bool IsOutOfMemory => mark is { IsOutOfMemory: true };

    /// <summary>Returns false, and writes nothing, if the step has ended.</summary>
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
