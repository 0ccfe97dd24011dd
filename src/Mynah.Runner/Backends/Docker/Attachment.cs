using System.Buffers;
using Docker.DotNet;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Backends.Docker;

/// <summary>The standard streams of a process in a container.</summary>
internal sealed class Attachment(MultiplexedStream stream) : IDisposable
{
    private const int BufferSize = 64 * 1024;

    /// <summary>Receives a chunk of output, and returns false to stop reading.</summary>
    public delegate bool Receiver(ReadOnlySpan<byte> bytes, bool isError);

    public Task WriteAsync(byte[] bytes, CancellationToken cancel) => stream.WriteAsync(bytes, 0, bytes.Length, cancel);

    public void EndInput() => stream.CloseWrite();

    /// <summary>Copies the output into a log, until the stream ends or the end mark appears.</summary>
    public async Task CopyToAsync(StepLog log, EndMark? mark, CancellationToken cancel)
    {
        using var errors = log.OpenChannel();
        using var output = log.OpenChannel();
        try
        {
            await ReadAsync(Receive, cancel);
        }
        finally
        {
            mark?.Flush(output);
        }

        bool Receive(ReadOnlySpan<byte> bytes, bool isError)
        {
            if (isError || mark is null)
            {
                (isError ? errors : output).Write(bytes);
                return true;
            }

            mark.Filter(bytes, output);
            return mark.ExitCode is null;
        }
    }

    public async Task ReadAsync(Receiver receive, CancellationToken cancel)
    {
        var buffer = ArrayPool<byte>.Shared.Rent(BufferSize);
        try
        {
            while (await ReadAsync(buffer, cancel) is { EOF: false } read
                && receive(buffer.AsSpan(0, read.Count), read.Target == MultiplexedStream.TargetStream.StandardError))
            {
                cancel.ThrowIfCancellationRequested();
            }
        }
        finally
        {
            // Clear the buffer, because it may contain unmasked secrets.
            ArrayPool<byte>.Shared.Return(buffer, clearArray: true);
        }
    }

    public void Dispose() => stream.Dispose();

    private async Task<MultiplexedStream.ReadResult> ReadAsync(byte[] buffer, CancellationToken cancel)
    {
        try
        {
            return await stream.ReadOutputAsync(buffer, 0, buffer.Length, cancel);
        }
        catch (Exception error) when (Engine.IsEngineFailure(error))
        {
            cancel.ThrowIfCancellationRequested();
            throw new StepException(
                Fault.System,
                $"the connection to the engine broke: {Engine.Explain(error)}",
                error);
        }
    }
}
