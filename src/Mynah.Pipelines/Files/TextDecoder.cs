using System.Buffers;
using System.Text;
using System.Text.Unicode;
using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Files;

/// <summary>Decodes UTF-8, UTF-16 or UTF-32 text with any kind of line ending.</summary>
public static class TextDecoder
{
    private const string Fix = "save the file as UTF-8";

    /// <summary>
    /// Returns the file's text, or null after reporting an error. Registers the text with the diagnostic bag, so that
    /// diagnostics can show source lines.
    /// </summary>
    public static TextFile? Decode(string file, ReadOnlySpan<byte> bytes, DiagnosticBag diagnostics)
    {
        var decoded = bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => FromUtf8(file, bytes[3..], diagnostics),
            [0xFF, 0xFE, 0, 0, ..] => FromWide(file, bytes[4..], new UTF32Encoding(false, false, true), diagnostics),
            [0, 0, 0xFE, 0xFF, ..] => FromWide(file, bytes[4..], new UTF32Encoding(true, false, true), diagnostics),
            [0xFF, 0xFE, ..] => FromWide(file, bytes[2..], Utf16(bigEndian: false), diagnostics),
            [0xFE, 0xFF, ..] => FromWide(file, bytes[2..], Utf16(bigEndian: true), diagnostics),

            // A config starts with an ASCII character, which has one zero byte in UTF-16.
            [not 0, 0, ..] => FromWide(file, bytes, Utf16(bigEndian: false), diagnostics),
            [0, not 0, ..] => FromWide(file, bytes, Utf16(bigEndian: true), diagnostics),
            _ => FromUtf8(file, bytes, diagnostics),
        };

        if (decoded is not null)
        {
            diagnostics.AddSource(decoded);
        }

        return decoded;
    }

    private static UnicodeEncoding Utf16(bool bigEndian) => new(bigEndian, false, throwOnInvalidBytes: true);

    private static TextFile? FromUtf8(string file, ReadOnlySpan<byte> bytes, DiagnosticBag diagnostics)
    {
        var characters = new char[bytes.Length];
        var status = Utf8.ToUtf16(bytes, characters, out var read, out var written, replaceInvalidSequences: false);
        var good = new TextFile(file, new string(characters, 0, written));
        if (status == OperationStatus.Done)
        {
            return good;
        }

        diagnostics.AddSource(new TextFile(file, Encoding.UTF8.GetString(bytes)));
        diagnostics.Error(
            good.SpanOf(good.Text.Length, good.Text.Length),
            $"the byte 0x{bytes[read]:X2} is not valid UTF-8",
            Fix);
        return null;
    }

    private static TextFile? FromWide(
        string file,
        ReadOnlySpan<byte> bytes,
        Encoding encoding,
        DiagnosticBag diagnostics)
    {
        try
        {
            return new TextFile(file, encoding.GetString(bytes));
        }
        catch (DecoderFallbackException)
        {
            var name = encoding is UTF32Encoding ? "UTF-32" : "UTF-16";
            diagnostics.Error(SourceSpan.StartOf(file), $"the file starts like {name} but is not valid {name}", Fix);
            return null;
        }
    }
}
