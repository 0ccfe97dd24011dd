using System.Buffers;
using System.Buffers.Binary;
using System.Net.WebSockets;
using System.Text.Json;

namespace Mynah.Protocol.Agents;

/// <summary>Messages over a WebSocket. Any thread may send; one at a time may receive.</summary>
/// <param name="socket">It is disposed with this.</param>
/// <param name="maxMessageBytes">The other side is cut off if it sends more at once.</param>
public sealed class MessageSocket(WebSocket socket, int maxMessageBytes) : IDisposable
{
    private const int DeliveryHeaderBytes = 16;
    private const int PieceBytes = 16 * 1024;

    private static readonly TimeSpan PartingTimeout = TimeSpan.FromSeconds(5);

    // Never disposed: it has no wait handle, and a sender may outlive the socket.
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

    /// <summary>Says a last word and waits for the other side to hang up, as far as the connection allows.</summary>
    public async Task SendAndCloseAsync(Message message)
    {
        using var patience = new CancellationTokenSource(PartingTimeout);
        try
        {
            await SendAsync(message, patience.Token);
            await socket.CloseAsync(WebSocketCloseStatus.NormalClosure, null, patience.Token);
        }
        catch (Exception error) when (IsDisconnect(error))
        {
            // It is over either way.
        }
    }

    /// <summary>Null once the other side has closed. If it is silent too long, the connection is over.</summary>
    public async Task<Message?> ReceiveAsync(TimeSpan patience, CancellationToken cancel)
    {
        using var silence = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        var bytes = new ArrayBufferWriter<byte>();
        ValueWebSocketReceiveResult frame;
        do
        {
            // A large message on a slow line is no silence.
            silence.CancelAfter(patience);
            frame = await socket.ReceiveAsync(bytes.GetMemory(PieceBytes)[..PieceBytes], silence.Token);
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

    /// <summary>Whether an error means only that this connection is over.</summary>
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
            // The parser's own words could quote a secret.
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
