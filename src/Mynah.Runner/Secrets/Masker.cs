using System.Buffers;

namespace Mynah.Runner.Secrets;

/// <summary>
/// Replaces secrets in a stream, wherever the writes happen to split it. It holds back only what could be the
/// beginning of a secret. Matches that overlap become one mask, and line breaks within a match are kept.
/// </summary>
internal sealed class Masker(SecretPatterns patterns)
{
    // Positions count from the first held byte, so a match that is partly written out starts below zero.
    private readonly List<(int Start, int End)> _matches = [];
    private byte[] _held = [];
    private int _heldLength;
    private int _state = SecretPatterns.Start;
    private bool _lineIsMasked;

    private static ReadOnlySpan<byte> Mask => "********"u8;

    public void Write(ReadOnlySpan<byte> bytes, IBufferWriter<byte> output)
    {
        FindMatches(bytes);
        if (_held.Length < _heldLength + bytes.Length)
        {
            Array.Resize(ref _held, _heldLength + bytes.Length);
        }

        bytes.CopyTo(_held.AsSpan(_heldLength));
        _heldLength += bytes.Length;
        Release(_heldLength - patterns.Depth(_state), output);
    }

    /// <summary>Switches to a superset of the current patterns.</summary>
    public void ExtendPatterns(SecretPatterns wider)
    {
        if (wider != patterns)
        {
            (patterns, _state) = (wider, SecretPatterns.Start);
            foreach (var value in _held.AsSpan(0, _heldLength))
            {
                _state = patterns.Next(_state, value);
            }
        }
    }

    public void Complete(IBufferWriter<byte> output)
    {
        _state = SecretPatterns.Start;
        Release(_heldLength, output);
    }

    private void FindMatches(ReadOnlySpan<byte> bytes)
    {
        var state = _state;
        for (var index = 0; index < bytes.Length; index++)
        {
            if (state == SecretPatterns.Start)
            {
                var distance = bytes[index..].IndexOfAny(patterns.FirstBytes);
                if (distance < 0)
                {
                    break;
                }

                index += distance;
            }

            state = patterns.Next(state, bytes[index]);
            if (patterns.MatchLength(state) is > 0 and var length)
            {
                var end = _heldLength + index + 1;
                AddMatch(end - length, end);
            }
        }

        _state = state;
    }

    private void AddMatch(int start, int end)
    {
        while (_matches.Count > 0 && _matches[^1].End > start)
        {
            start = Math.Min(start, _matches[^1].Start);
            _matches.RemoveAt(_matches.Count - 1);
        }

        _matches.Add((start, end));
    }

    private void Release(int count, IBufferWriter<byte> output)
    {
        var position = 0;
        foreach (var (start, end) in _matches)
        {
            if (start >= count)
            {
                break;
            }

            if (start >= 0)
            {
                output.Write(_held.AsSpan(position..start));
                _lineIsMasked = false;
            }

            position = Math.Min(end, count);
            WriteMasked(_held.AsSpan(Math.Max(start, 0)..position), output);
        }

        output.Write(_held.AsSpan(position..count));
        Forget(count);
    }

    private void WriteMasked(ReadOnlySpan<byte> secret, IBufferWriter<byte> output)
    {
        foreach (var value in secret)
        {
            if (value is (byte)'\n' or (byte)'\r')
            {
                output.Write([value]);
                _lineIsMasked = false;
            }
            else if (!_lineIsMasked)
            {
                output.Write(Mask);
                _lineIsMasked = true;
            }
        }
    }

    private void Forget(int count)
    {
        var done = _matches.FindIndex(match => match.End > count);
        _matches.RemoveRange(0, done < 0 ? _matches.Count : done);
        for (var index = 0; index < _matches.Count; index++)
        {
            // Clamped, so that an endless run of overlapping matches cannot overflow.
            _matches[index] = (Math.Max(_matches[index].Start - count, -1), _matches[index].End - count);
        }

        _held.AsSpan(count.._heldLength).CopyTo(_held);
        _heldLength -= count;
    }
}
