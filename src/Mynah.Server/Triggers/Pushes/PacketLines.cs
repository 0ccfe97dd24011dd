using Mynah.Pipelines.Diagnostics;

namespace Mynah.Server.Triggers.Pushes;

/// <summary>Git's framing: four hex digits of length, and then the data.</summary>
internal static class PacketLines
{
    private const int HeadLength = 4;
    private const int MaxMessageLength = 900;

    public static ReadOnlySpan<byte> Flush => "0000"u8;

    public static byte[] Of(string text) =>
        Encoding.UTF8.GetBytes($"{Encoding.UTF8.GetByteCount(text) + HeadLength:x4}{text}");

    /// <summary>The lines up to the first flush, or as many as are whole.</summary>
    public static List<string> Read(ReadOnlySpan<byte> bytes) => Read(bytes, out _);

    public static List<string> Read(ReadOnlySpan<byte> bytes, out bool endsWithFlush)
    {
        var lines = new List<string>();
        while (bytes.Length >= HeadLength
            && int.TryParse(bytes[..HeadLength], NumberStyles.AllowHexSpecifier, provider: null, out var length)
            && length >= HeadLength
            && length <= bytes.Length)
        {
            lines.Add(Encoding.UTF8.GetString(bytes[HeadLength..length]).TrimEnd('\n'));
            bytes = bytes[length..];
        }

        endsWithFlush = bytes.StartsWith(Flush);
        return lines;
    }

    /// <summary>
    /// Adds lines that git shows behind "remote:" to the report of a push. A client that asked for no side band
    /// gets the report as it is.
    /// </summary>
    public static byte[] WithMessages(byte[] report, IEnumerable<string> lines) =>
        report is [_, _, _, _, 1 or 2 or 3, ..] && report.AsSpan().EndsWith(Flush)
            ? [.. report[..^Flush.Length], .. lines.SelectMany(Message), .. Flush]
            : report;

    /// <summary>In place of a report, for a push whose commands are not known: git shows the line, and fails.</summary>
    public static byte[] Fatal(string line) => [.. Of($"\u0003error: {line}\n"), .. Flush];

    private static byte[] Message(string line) =>
        Of($"\u0002{DiagnosticText.Sanitize(line.Length > MaxMessageLength ? line[..MaxMessageLength] : line)}\n");
}
