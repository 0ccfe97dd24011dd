using System.Buffers;

namespace Mynah.Kubernetes.Api;

/// <summary>
/// Reads a container's log from its node. The API has no offsets, so each connection starts at the beginning of the
/// node's current log file and skips the bytes already delivered.
/// </summary>
/// <param name="open">Opens the log. The argument says whether to follow it.</param>
/// <param name="write">Receives new bytes, and returns false to stop reading.</param>
/// <param name="rotated">Called when the node rotates the log, which can lose lines even while following.</param>
internal sealed class LogReader(
    Func<bool, CancellationToken, Task<Stream>> open,
    Func<ReadOnlyMemory<byte>, bool> write,
    Action rotated) : IOutputReader
{
    private const int MatchBytes = 4096;

    // The first bytes of the node's log file, the number of bytes delivered, and the last bytes delivered.
    private byte[] _head = [];
    private long _offset;
    private byte[] _tail = [];

    public async Task ReadAsync(bool follow, CancellationToken cancel)
    {
        while (!await ResumeAsync(follow, cancel))
        {
            await FindOffsetAsync(cancel);
            rotated();
        }
    }

    /// <summary>Returns false if the node has rotated the log since the last connection.</summary>
    private async Task<bool> ResumeAsync(bool follow, CancellationToken cancel)
    {
        await using var stream = await open(follow, cancel);
        using var buffer = MemoryPool<byte>.Shared.Rent(1 << 16);
        for (long position = 0; await stream.ReadAsync(buffer.Memory, cancel) is > 0 and var count; position += count)
        {
            var bytes = buffer.Memory[..count];
            var known = _head.AsSpan((int)Math.Min(position, _head.Length));
            if (bytes.Span.CommonPrefixLength(known) < Math.Min(count, known.Length))
            {
                return false;
            }

            if (known.Length < count && _head.Length < MatchBytes)
            {
                _head = [.. _head, .. bytes.Span[known.Length..Math.Min(count, MatchBytes - (int)position)]];
            }

            var fresh = bytes[(int)Math.Clamp(_offset - position, 0, count)..];
            _offset += fresh.Length;
            _tail = Last(_tail, fresh.Span);
            if (!fresh.IsEmpty && !write(fresh))
            {
                break;
            }
        }

        return true;
    }

    /// <summary>Searches the new log file for the last bytes that were delivered.</summary>
    private async Task FindOffsetAsync(CancellationToken cancel)
    {
        await using var stream = await open(false, cancel);
        var window = new byte[MatchBytes + (1 << 16)];
        byte[] head = [];
        var (start, held) = (0L, 0);
        while (await stream.ReadAtLeastAsync(window.AsMemory(held), 1 << 16, throwOnEndOfStream: false, cancel)
            is > 0 and var count)
        {
            held += count;
            head = head.Length == 0 ? window[..Math.Min(held, MatchBytes)] : head;
            if (window.AsSpan(0, held).IndexOf(_tail) is >= 0 and var found)
            {
                (_head, _offset) = (head, start + found + _tail.Length);
                return;
            }

            var dropped = Math.Max(held - MatchBytes, 0);
            window.AsSpan(dropped..held).CopyTo(window);
            (start, held) = (start + dropped, held - dropped);
        }

        // The new file may be shorter than the saved tail, and may have been delivered already.
        var overlap = Enumerable.Range(0, head.Length + 1)
            .Last(length => _tail.AsSpan().EndsWith(head.AsSpan(0, length)));
        (_head, _offset) = (head, overlap);
    }

    private static byte[] Last(byte[] before, ReadOnlySpan<byte> bytes) => bytes.Length >= MatchBytes
        ? bytes[^MatchBytes..].ToArray()
        : [.. before.AsSpan(Math.Max(before.Length + bytes.Length - MatchBytes, 0)), .. bytes];
}
