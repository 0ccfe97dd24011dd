using Mynah.Pipelines.Diagnostics;

namespace Mynah.Server.Platform.Data;

/// <summary>A PostgreSQL URL in libpq's format. <c>ToString</c> omits the password.</summary>
public sealed class DatabaseUrl
{
    private const string Example = "postgres://USER:PASSWORD@HOST:5432/DATABASE";

    private static readonly string[] SslModes = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"];

    private static readonly string[] Known =
    [
        "host", "port", "user", "password", "dbname", "sslmode", "sslrootcert", "sslcert", "sslkey",
        "connect_timeout", "pool_max_conns",
    ];

    private readonly Dictionary<string, string> _parts;

    private DatabaseUrl(Dictionary<string, string> parts) => _parts = parts;

    /// <summary>Returns a parameter by its libpq name, or null if the parameter is not set.</summary>
    internal string? this[string name] => _parts.GetValueOrDefault(name) is [_, ..] value ? value : null;

    /// <summary>Parses a URL. Errors never quote the text, which may contain a password.</summary>
    public static Parsed<DatabaseUrl> Parse(string text)
    {
        if (text.Split("://", 2) is not ["postgres" or "postgresql", var rest])
        {
            return new Problem($"it must be a URL such as {Example}; without one the database is SQLite");
        }

        var (place, query) = Cut(rest, '?');
        var (authority, name) = Cut(place, '/');
        var at = authority.LastIndexOf('@');
        var (user, password) = Cut(authority[..Math.Max(at, 0)], ':');
        var parts = new Dictionary<string, string>
        {
            ["user"] = Uri.UnescapeDataString(user),
            ["password"] = Uri.UnescapeDataString(password),
            ["host"] = Uri.UnescapeDataString(authority[(at + 1)..]),
            ["dbname"] = Uri.UnescapeDataString(name),
        };
        foreach (var (key, value) in query.Split('&', StringSplitOptions.RemoveEmptyEntries).Select(p => Cut(p, '=')))
        {
            if (!Known.Contains(key))
            {
                return new Problem(
                    $"it has a parameter that is none of {string.Join(", ", Known)}; in a password, write ? as %3F");
            }

            parts[key] = Uri.UnescapeDataString(value);
        }

        var url = new DatabaseUrl(parts);
        return (name.Contains('@') ? "in a password, write / as %2F" : url.Validate()) is { } objection
            ? new Problem(objection)
            : url;
    }

    public override string ToString() => $"postgres://{this["host"]}/{this["dbname"]}";

    internal int? Number(string name) => ToNumber(this[name]);

    private static int? ToNumber(string? text) =>
        ushort.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;

    private static (string Before, string After) Cut(string text, char mark) =>
        text.Split(mark, 2) is [var before, var after] ? (before, after) : (text, "");

    private static bool HasGoodPort(string host) =>
        host[(host.LastIndexOf(']') + 1)..].Split(':') switch
        {
            [_] => host.Length > 0,
            [_, var port] => ToNumber(port) > 0,
            _ => false,
        };

    private string? Validate() => this switch
    {
        _ when this["host"] is null || this["dbname"] is null => $"it must name a host and a database: {Example}",
        _ when !this["host"]!.Split(',').All(HasGoodPort) || (this["port"] is not null && Number("port") is not > 0) =>
            "its port must be a number from 1 to 65535",
        _ when this["sslmode"] is { } mode && !SslModes.Contains(mode) =>
            $"its sslmode must be one of {string.Join(", ", SslModes)}",
        _ when this["connect_timeout"] is not null && Number("connect_timeout") is not (>= 1 and <= 1000) =>
            "its connect_timeout must be from 1 to 1000 seconds",
        _ when this["pool_max_conns"] is not null && Number("pool_max_conns") is not (>= 6 and <= 1000) =>
            "its pool_max_conns must be from 6 to 1000",
        _ => null,
    };
}
