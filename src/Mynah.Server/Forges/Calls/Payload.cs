using System.Text.Json;

namespace Mynah.Server.Forges.Calls;

/// <summary>JSON from a forge. A value that is missing, null or of another type reads as empty.</summary>
internal readonly struct Payload(JsonElement element)
{
    private const int MaxTextLength = 4096;

    public bool Exists => element.ValueKind is not (JsonValueKind.Undefined or JsonValueKind.Null);

    public bool IsTrue => element.ValueKind == JsonValueKind.True;

    public long Number => element.ValueKind == JsonValueKind.Number && element.TryGetInt64(out var number) ? number : 0;

    /// <summary>The positive number as text, which is safe in a URL path; otherwise empty.</summary>
    public string Id => Number > 0 ? $"{Number}" : "";

    public string Text
    {
        get
        {
            try
            {
                var text = element.ValueKind == JsonValueKind.String ? element.GetString()! : "";
                return Texts.Cut(text, MaxTextLength).Replace("\0", "");
            }
            catch (InvalidOperationException)
            {
                // The text holds half of a surrogate pair.
                return "";
            }
        }
    }

    /// <summary>The text if it is an http or https URL, otherwise empty, because the web UI links to it.</summary>
    public string Url =>
        Uri.TryCreate(Text, UriKind.Absolute, out var url) && url.Scheme is "http" or "https" ? Text : "";

    public List<Payload> Items => element.ValueKind == JsonValueKind.Array
        ? [.. element.EnumerateArray().Select(item => new Payload(item))]
        : [];

    public Payload this[string name] =>
        element.ValueKind == JsonValueKind.Object && element.TryGetProperty(name, out var member)
            ? new(member)
            : default;

    /// <summary>Returns null if the bytes are not JSON. A blank body yields an empty payload.</summary>
    public static Payload? Parse(ReadOnlySpan<byte> json)
    {
        try
        {
            return json.Trim("\r\n "u8).IsEmpty ? default(Payload) : new Payload(JsonElement.Parse(json));
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
