namespace Mynah.Server.Triggers.Pushes;

/// <summary>The ref updates and capabilities of a push, parsed from the lines before its pack.</summary>
internal sealed record PushCommands(IReadOnlyList<string> Refs, IReadOnlyList<string> Capabilities)
{
    private const int MaxBytes = 4 << 20;

    /// <summary>
    /// Whether <see cref="Refs"/> is certain to list every ref in the push. False for a signed push, whose commands may
    /// be split across lines, and for a push whose commands exceed the size limit.
    /// </summary>
    public bool IsFullyRead { get; init; }

    public string ObjectFormat => Capabilities.Contains("object-format=sha256") ? "sha256" : "sha1";

    /// <summary>Reads the commands and rewinds the stream.</summary>
    public static async Task<PushCommands> ReadAsync(Stream push, CancellationToken cancel)
    {
        var head = new byte[Math.Min(push.Length, MaxBytes)];
        push.Position = 0;
        await push.ReadExactlyAsync(head, cancel);
        push.Position = 0;

        // A command is "OLD NEW REF"; the first has the capabilities after a NUL. Other lines are "shallow HASH".
        var lines = PacketLines.Read(head, out var endsWithFlush).ConvertAll(line => line.Split('\0', 2));
        return new PushCommands(
            [.. lines.Select(line => line[0].Split(' ')).Where(words => words.Length == 3).Select(words => words[2])],
            lines.Find(line => line.Length == 2)?[1].Split(' ') ?? [])
        {
            IsFullyRead = endsWithFlush && lines.TrueForAll(line => IsPlain(line[0])),
        };
    }

    /// <summary>Builds a report that rejects every ref. Git prints this reason, unlike an HTTP error's body.</summary>
    public byte[] Reject(string reason)
    {
        var lines = Refs.Select(name => $"ng {name} {reason}\n").Prepend("unpack ok\n").Select(PacketLines.Of);
        IEnumerable<byte[]> report = [.. lines, PacketLines.Flush.ToArray()];
        return Capabilities.Contains("side-band-64k")
            ? [.. report.SelectMany(line => PacketLines.Of($"\u0001{Encoding.UTF8.GetString(line)}")), .. "0000"u8]
            : [.. report.SelectMany(line => line)];
    }

    private static bool IsPlain(string line) => line.Split(' ') switch
    {
        ["shallow", var hash] => BareRepository.IsHash(hash),
        [var before, var after, _] => BareRepository.IsHash(before) && BareRepository.IsHash(after),
        _ => false,
    };
}
