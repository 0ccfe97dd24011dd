namespace Mynah.Server.Admin.Monitoring;

/// <summary>
/// Writes Prometheus's text format. An exporter library would add to an idle server's memory use, and could not leave a
/// metric untyped.
/// </summary>
internal sealed class Exposition
{
    public const string ContentType = "text/plain; version=0.0.4; charset=utf-8";
    public const string Gauge = "gauge";
    public const string Counter = "counter";
    public const string Histogram = "histogram";

    /// <summary>For Woodpecker's names that end in <c>_count</c>, which gauges and counters may not.</summary>
    public const string Untyped = "untyped";

    private readonly StringBuilder _text = new();

    public static string Labels(params (string Name, string Value)[] labels) =>
        string.Join(',', labels.Select(label => $"{label.Name}=\"{Escape(label.Value)}\""));

    public void Declare(string name, string type, string help) =>
        _text.Append(CultureInfo.InvariantCulture, $"# HELP {name} {help}\n# TYPE {name} {type}\n");

    public void Sample(string name, string labels, double value) =>
        _text.Append(CultureInfo.InvariantCulture, $"{name}{(labels.Length > 0 ? $"{{{labels}}}" : "")} {value}\n");

    /// <summary>Writes a metric without labels.</summary>
    public void Add(string name, string type, string help, double value)
    {
        Declare(name, type, help);
        Sample(name, "", value);
    }

    public override string ToString() => _text.ToString();

    private static string Escape(string value) =>
        value.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n");
}
