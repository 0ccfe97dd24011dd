using System.Buffers;
using System.Globalization;
using System.IO.Pipelines;
using System.Net.WebSockets;
using System.Text;
using System.Text.Json.Nodes;
using k8s;
using Mynah.Runner;

namespace Mynah.Kubernetes.Api;

/// <summary>
/// A program executed in a running container. Unlike the client library, which buffers all output in memory, this class
/// applies back-pressure. The exec protocol cannot close the program's stdin.
/// </summary>
internal sealed class PodExec : IAsyncDisposable
{
    private const int MaxErrorBytes = 2048;

    // The first byte of each message names its channel.
    private const byte InputChannel = 0;
    private const byte OutputChannel = 1;
    private const byte ErrorChannel = 2;

    private readonly CancellationTokenSource _stop = new();
    private readonly Pipe _output = new(new PipeOptions(pauseWriterThreshold: 1 << 20, resumeWriterThreshold: 1 << 19));
    private readonly MemoryStream _errors = new();
    private readonly WebSocket _socket;

    private PodExec(WebSocket socket)
    {
        _socket = socket;
        Output = _output.Reader.AsStream();
        Exit = Task.Run(ReceiveAsync);
    }

    public Stream Output { get; }

    /// <summary>The exit code. Fails with an <see cref="IOException"/> if the connection is lost first.</summary>
    public Task<int> Exit { get; }

    /// <summary>The beginning of the program's stderr. Read this after the program exits.</summary>
    public string Errors => Encoding.UTF8.GetString(_errors.ToArray()).Trim().ReplaceLineEndings("; ");

    /// <summary>The command becomes part of a URL, so it must hold no secret.</summary>
    public static async Task<PodExec> StartAsync(
        Cluster cluster,
        (string Pod, string Container) place,
        IEnumerable<string> command,
        bool hasInput,
        CancellationToken cancel)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        timeout.CancelAfter(TimeSpan.FromSeconds(40));
        return new(await cluster.Client.WebSocketNamespacedPodExecAsync(
            place.Pod,
            cluster.Namespace,
            command,
            place.Container,
            stdin: hasInput,
            tty: false,
            webSocketSubProtocol: WebSocketProtocol.V4BinaryWebsocketProtocol,
            cancellationToken: timeout.Token));
    }

    /// <summary>Returns false if the program has stopped reading. <see cref="Exit"/> then gives the reason.</summary>
    public async Task<bool> WriteAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancel)
    {
        // The API server treats each frame as a message, so the channel byte and the data must be in one frame.
        using var buffer = MemoryPool<byte>.Shared.Rent(bytes.Length + 1);
        var message = buffer.Memory[..(bytes.Length + 1)];
        message.Span[0] = InputChannel;
        bytes.CopyTo(message[1..]);
        try
        {
            await _socket.SendAsync(message, WebSocketMessageType.Binary, endOfMessage: true, cancel);
            return !Exit.IsCompleted;
        }
        catch (Exception error) when (Cluster.IsFailure(error) || error is ObjectDisposedException)
        {
            cancel.ThrowIfCancellationRequested();
            return false;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await Exit.IgnoreErrorsAsync();
        await Output.DisposeAsync();
        await _errors.DisposeAsync();
        _socket.Dispose();
        _stop.Dispose();
    }

    private async Task<int> ReceiveAsync()
    {
        using var status = new MemoryStream();
        try
        {
            await PumpAsync(status);
        }
        catch (WebSocketException)
        {
            // Some runtimes drop the connection without a close frame after sending the status.
        }
        finally
        {
            await _output.Writer.CompleteAsync();

            // Unblock any write to the program, which has exited.
            _socket.Abort();
        }

        return status.Length > 0
            ? CodeOf(JsonNode.Parse(status.ToArray()))
            : throw new IOException("the connection to the pod was lost");
    }

    private async Task PumpAsync(MemoryStream status)
    {
        var buffer = new byte[1 << 16];
        for (byte? channel = null; ;)
        {
            var received = await _socket.ReceiveAsync(buffer.AsMemory(), _stop.Token);
            if (received.MessageType == WebSocketMessageType.Close)
            {
                return;
            }

            var bytes = buffer.AsMemory(0, received.Count);
            if (channel is null && !bytes.IsEmpty)
            {
                channel = buffer[0];
                bytes = bytes[1..];
            }

            if (channel == OutputChannel)
            {
                await _output.Writer.WriteAsync(bytes, _stop.Token);
            }
            else if ((channel == ErrorChannel ? _errors : status) is { Length: < MaxErrorBytes } kept)
            {
                kept.Write(bytes.Span);
            }

            channel = received.EndOfMessage ? null : channel;
        }
    }

    private static int CodeOf(JsonNode? status) => (string?)status?["status"] == "Success"
        ? 0
        : status?["details"]?["causes"]?.AsArray().FirstOrDefault(cause => (string?)cause?["reason"] == "ExitCode")
            is { } cause
            ? int.Parse((string)cause["message"]!, CultureInfo.InvariantCulture)
            : throw new IOException($"a program could not be run in the pod: {(string?)status?["message"]}");
}
