using System.Buffers;
using System.Text;

namespace Mynah.Runner.Secrets;

/// <summary>
/// An Aho-Corasick automaton over the bytes to mask. It finds overlapping matches in one pass, and its state says
/// how many of the latest bytes could still become part of one.
/// </summary>
internal sealed class SecretPatterns
{
    public const int Start = 0;

    private readonly Node[] _nodes;
    private readonly int[] _fromStart = new int[256];

    public SecretPatterns(IEnumerable<string> patterns)
    {
        var encoded = patterns.Select(Encoding.UTF8.GetBytes).ToList();
        _nodes = new Node[encoded.Sum(pattern => pattern.Length) + 1];
        var count = 1;
        foreach (var pattern in encoded)
        {
            Insert(pattern, ref count);
        }

        Array.Resize(ref _nodes, count);
        LinkFallbacks();
        FirstBytes = SearchValues.Create([.. encoded.Select(pattern => pattern[0])]);
    }

    /// <summary>Only these bytes lead away from <see cref="Start"/>.</summary>
    public SearchValues<byte> FirstBytes { get; }

    public int Next(int state, byte value)
    {
        for (; state != Start; state = _nodes[state].Fallback)
        {
            if (Child(state, value) is not Start and var child)
            {
                return child;
            }
        }

        return _fromStart[value];
    }

    /// <summary>How many of the latest bytes are the beginning of a pattern.</summary>
    public int Depth(int state) => _nodes[state].Depth;

    /// <summary>The length of the longest pattern that ends here, or 0.</summary>
    public int MatchLength(int state) => _nodes[state].MatchLength;

    private int Child(int state, byte value)
    {
        var child = _nodes[state].FirstChild;
        while (child != Start && _nodes[child].Value != value)
        {
            child = _nodes[child].NextSibling;
        }

        return child;
    }

    private void Insert(byte[] pattern, ref int count)
    {
        var state = Start;
        foreach (var value in pattern)
        {
            var child = Child(state, value);
            if (child == Start)
            {
                child = count++;
                _nodes[child] = new Node
                {
                    Value = value,
                    Depth = _nodes[state].Depth + 1,
                    NextSibling = _nodes[state].FirstChild,
                };
                _nodes[state].FirstChild = child;
            }

            state = child;
        }

        _nodes[state].MatchLength = pattern.Length;
    }

    private void LinkFallbacks()
    {
        var waiting = new Queue<int>([Start]);
        while (waiting.TryDequeue(out var state))
        {
            for (var child = _nodes[state].FirstChild; child != Start; child = _nodes[child].NextSibling)
            {
                ref var node = ref _nodes[child];
                if (state == Start)
                {
                    _fromStart[node.Value] = child;
                }
                else
                {
                    node.Fallback = Next(_nodes[state].Fallback, node.Value);
                    node.MatchLength = Math.Max(node.MatchLength, _nodes[node.Fallback].MatchLength);
                }

                waiting.Enqueue(child);
            }
        }
    }

    private struct Node
    {
        public byte Value;
        public int Depth;
        public int MatchLength;
        public int FirstChild;
        public int NextSibling;
        public int Fallback;
    }
}
