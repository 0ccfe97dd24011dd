using System.Buffers;
using System.Buffers.Binary;
using System.Net.WebSockets;
using System.Text.Json;

namespace Mynah.Protocol.Agents;

/// <summary>Sends and receives messages over a WebSocket. Sending is thread-safe, but receiving is not.</summary>
/// <param name="socket">The socket, which this object disposes.</param>
/// <param name="maxMessageBytes">A larger incoming message ends the connection.</param>
public sealed class MessageSocket(WebSocket socket, int maxMessageBytes) : IDisposable
{
    private const int DeliveryHeaderBytes = 16;
    private const int ChunkBytes = 16 * 1024;

    private static readonly TimeSpan CloseTimeout = TimeSpan.FromSeconds(5);

    // Never disposed, because it has no wait handle and a sender may outlive the socket.
    private readonly SemaphoreSlim _sending = new(1);

    public async Task SendAsync(Message message, CancellationToken cancel)
    {
        var (bytes, type) = message is Delivery delivery
            ? (Encode(delivery), WebSocketMessageType.Binary)
            : (JsonSerializer.SerializeToUtf8Bytes(message, AgentJson.Default.Message), WebSocketMessageType.Text);
        await _sending.WaitAsync(cancel);
        try
        {
            await socket.SendAsync(bytes, type, endOfMessage: true, cancel);
        }
        finally
        {
            _sending.Release();
        }
    }

    /// <summary>Sends a final message and waits for the peer to close. Ignores connection errors.</summary>
    public async Task SendAndCloseAsync(Message message)
    {
        using var timeout = new CancellationTokenSource(CloseTimeout);
        try
        {
            await SendAsync(message, timeout.Token);
            await socket.CloseAsync(WebSocketCloseStatus.NormalClosure, null, timeout.Token);
        }
        catch (Exception error) when (IsDisconnect(error))
        {
            // The connection is closed either way.
        }
    }

    /// <summary>
    /// Returns null once the peer has closed. Throws if nothing arrives within <paramref name="timeout"/>.
    /// </summary>
    public async Task<Message?> ReceiveAsync(TimeSpan timeout, CancellationToken cancel)
    {
        using var silence = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        var bytes = new ArrayBufferWriter<byte>();
        ValueWebSocketReceiveResult frame;
        do
        {
            // The timeout restarts for each chunk, so a large message on a slow link does not time out.
            silence.CancelAfter(timeout);
            frame = await socket.ReceiveAsync(bytes.GetMemory(ChunkBytes)[..ChunkBytes], silence.Token);
            bytes.Advance(frame.Count);
            if (bytes.WrittenCount > maxMessageBytes)
            {
                throw new InvalidDataException($"a message is larger than the limit of {maxMessageBytes} bytes");
            }
        }
        while (!frame.EndOfMessage);

        return frame.MessageType switch
        {
            WebSocketMessageType.Close => null,
            WebSocketMessageType.Binary => Decode(bytes.WrittenMemory),
            _ => Parse(bytes.WrittenSpan),
        };
    }

    /// <summary>Whether an exception means only that this connection has ended.</summary>
    public static bool IsDisconnect(Exception error) => error
        is WebSocketException
        or IOException
        or InvalidDataException
        or OperationCanceledException
        or TimeoutException
        or ObjectDisposedException;

    public void Dispose() => socket.Dispose();

    private static Message Parse(ReadOnlySpan<byte> json)
    {
        try
        {
            return JsonSerializer.Deserialize(json, AgentJson.Default.Message) ?? throw new JsonException();
        }
        catch (Exception error) when (error is JsonException or NotSupportedException)
        {
            // The parser's message is not used, because it could quote a secret.
            throw new InvalidDataException($"a message cannot be read, at {(error as JsonException)?.Path ?? "$"}");
        }
    }

    private static byte[] Encode(Delivery delivery)
    {
        var bytes = new byte[DeliveryHeaderBytes + delivery.Records.Length];
        BinaryPrimitives.WriteInt64LittleEndian(bytes, delivery.Workflow);
        BinaryPrimitives.WriteInt64LittleEndian(bytes.AsSpan(8), delivery.Offset);
        delivery.Records.CopyTo(bytes.AsMemory(DeliveryHeaderBytes));
        return bytes;
    }

    private static Delivery Decode(ReadOnlyMemory<byte> bytes) => bytes.Length < DeliveryHeaderBytes
        ? throw new InvalidDataException("a delivery has no header")
        : new Delivery(
            BinaryPrimitives.ReadInt64LittleEndian(bytes.Span),
            BinaryPrimitives.ReadInt64LittleEndian(bytes.Span[8..]),
            bytes[DeliveryHeaderBytes..]);
}
