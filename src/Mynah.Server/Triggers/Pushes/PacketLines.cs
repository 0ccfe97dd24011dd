using Mynah.Pipelines.Diagnostics;

namespace Mynah.Server.Triggers.Pushes;

/// <summary>Git's pkt-line framing: four hex digits of length, then the data.</summary>
internal static class PacketLines
{
    private const int HeadLength = 4;
    private const int MaxMessageLength = 900;

    public static ReadOnlySpan<byte> Flush => "0000"u8;

    public static byte[] Of(string text) =>
        Encoding.UTF8.GetBytes($"{Encoding.UTF8.GetByteCount(text) + HeadLength:x4}{text}");

    /// <summary>Returns the complete lines before the first flush packet.</summary>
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
    /// Adds lines to a push report, which git prints after "remote:". The report is unchanged if the client did not
    /// request a side band.
    /// </summary>
    public static byte[] WithMessages(byte[] report, IEnumerable<string> lines) =>
        report is [_, _, _, _, 1 or 2 or 3, ..] && report.AsSpan().EndsWith(Flush)
            ? [.. report[..^Flush.Length], .. lines.SelectMany(Message), .. Flush]
            : report;

    /// <summary>Builds a fatal error for a push whose commands are unknown. Git prints the line and fails.</summary>
    public static byte[] Fatal(string line) => [.. Of($"\u0003error: {line}\n"), .. Flush];

    private static byte[] Message(string line) =>
        Of($"\u0002{DiagnosticText.Sanitize(line.Length > MaxMessageLength ? line[..MaxMessageLength] : line)}\n");
}
