using System.Text;

namespace Mynah.Runner.Secrets;

/// <summary>Lists the encodings in which a secret commonly appears in a log.</summary>
internal static class SecretForms
{
    // Masking anything shorter would hide ordinary words and numbers.
    private const int MinBytes = 4;
    private const int MinEncodedLength = 6;

    // base64(1) wraps its lines at 76 characters, and OpenSSL at 64.
    private static readonly int[] LineLengths = [76, 64];

    public static IEnumerable<string> Of(string secret)
    {
        var value = secret.Trim();
        if (Encoding.UTF8.GetByteCount(value) < MinBytes)
        {
            return [];
        }

        var lines = value.Split(['\r', '\n'], StringSplitOptions.TrimEntries).Where(line => line.Length >= MinBytes);
        string[] written =
        [
            value,
            value.ReplaceLineEndings("\n"),
            value.ReplaceLineEndings("\r\n"),
            JsonText.Escape(value, JsonEscapes.Required),
            JsonText.Escape(value, JsonEscapes.Html),
            JsonText.Escape(value, JsonEscapes.NonAscii),
            Uri.EscapeDataString(value),
            Uri.EscapeDataString(value).Replace("%20", "+"),
            Uri.EscapeDataString(value).Replace("%2F", "/"),
            value.Replace("'", @"'\''"),
        ];
        return written.Concat(lines).Concat(Base64(secret, value)).Distinct();
    }

    private static IEnumerable<string> Base64(string secret, string trimmed)
    {
        var whole = new[] { trimmed, secret, secret + "\n" }
            .Select(text => Convert.ToBase64String(Encoding.UTF8.GetBytes(text)))
            .ToList();
        var wrapped = whole.SelectMany(
            text => LineLengths.SelectMany(length => text.Chunk(length).Select(line => new string(line))));
        var embedded = Enumerable.Range(0, 3).Select(offset => Embedded(trimmed, offset));
        var urlSafe = whole.Concat(embedded).Select(text => text.TrimEnd('=').Replace('+', '-').Replace('/', '_'));
        return whole.Concat(wrapped).Concat(embedded).Concat(urlSafe).Where(text => text.Length >= MinEncodedLength);
    }

    /// <summary>The base64 characters that depend only on the secret when embedded, as in user:password.</summary>
    private static string Embedded(string secret, int offset)
    {
        byte[] bytes = [.. new byte[offset], .. Encoding.UTF8.GetBytes(secret)];
        return Convert.ToBase64String(bytes)[((offset * 8 + 5) / 6)..(bytes.Length * 8 / 6)];
    }
}
