using System.Text.Json;
using Mynah.Server.Forges.Calls;

namespace Mynah.Server.Admin.Importing;

/// <summary>
/// A row of Woodpecker's database. Releases differ in their columns and databases in their types, so a missing, null or
/// malformed value reads as empty.
/// </summary>
internal sealed class SourceRow(DbDataReader reader)
{
    private const long LastSecond = 253_402_300_799;

    private readonly Dictionary<string, object> _values = Enumerable.Range(0, reader.FieldCount)
        .Where(column => !reader.IsDBNull(column))
        .ToDictionary(reader.GetName, reader.GetValue);

    public long Id => Number("id");

    public bool Has(string column) => _values.ContainsKey(column);

    public long Number(string column) => _values.GetValueOrDefault(column) switch
    {
        long number => number,
        int number => number,
        bool flag => flag ? 1 : 0,
        _ => long.TryParse(Text(column), CultureInfo.InvariantCulture, out var number) ? number : 0,
    };

    public bool Flag(string column) => Number(column) != 0;

    /// <summary>Returns milliseconds since 1970, or null if the time is not set.</summary>
    public long? Time(string column) => Number(column) is > 0 and <= LastSecond and var seconds ? seconds * 1000 : null;

    public string Text(string column) => _values.GetValueOrDefault(column) switch
    {
        byte[] bytes => Encoding.UTF8.GetString(bytes),
        var value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    /// <summary>Returns the text only if it is an http or https URL, because the web UI links to it.</summary>
    public string Url(string column) =>
        Uri.TryCreate(Text(column), UriKind.Absolute, out var url) && url.Scheme is "http" or "https"
            ? Text(column)
            : "";

    public byte[] Bytes(string column) =>
        _values.GetValueOrDefault(column) as byte[] ?? Encoding.UTF8.GetBytes(Text(column));

    public Payload Json(string column) => new(Parse(column));

    public List<string> List(string column) => Json(column).Items.ConvertAll(item => item.Text);

    public Dictionary<string, string> Map(string column)
    {
        var map = new Dictionary<string, string>();
        if (Parse(column) is { ValueKind: JsonValueKind.Object } json)
        {
            foreach (var member in json.EnumerateObject())
            {
                map[member.Name] = member.Value.ToString();
            }
        }

        return map;
    }

    /// <summary>Parses the first JSON value. A database restored from a dump may have more text after it.</summary>
    private JsonElement Parse(string column)
    {
        try
        {
            var json = new Utf8JsonReader(Bytes(column));
            return Text(column).Length == 0 ? default : JsonElement.ParseValue(ref json);
        }
        catch (JsonException)
        {
            return default;
        }
    }
}
