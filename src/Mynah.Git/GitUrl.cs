using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;

namespace Mynah.Git;

/// <summary>
/// A remote repository's URL. Git receives only text rebuilt from the parsed parts, so git cannot interpret the URL as
/// another host, a local path or an option.
/// </summary>
public sealed partial record GitUrl
{
    private const int MaxLength = 2000;

    private GitUrl()
    {
    }

    /// <summary>http, https, ssh or git.</summary>
    public string Scheme { get; private init; } = "";

    /// <summary>Lower case. An IPv6 address includes its brackets.</summary>
    public string Host { get; private init; } = "";

    public int Port { get; private init; }

    /// <summary>Starts with a slash, except in the form <c>user@host:path</c>.</summary>
    public string Path { get; private init; } = "";

    /// <summary>For SSH, part of the address. For HTTP, a credential that is never printed.</summary>
    public string? User { get; private init; }

    /// <summary>Never printed.</summary>
    public string? Password { get; private init; }

    public bool IsWeb => Scheme is "http" or "https";

    /// <summary>The scheme, host and port. Credentials are scoped to one origin.</summary>
    public string Origin => $"{Scheme}://{Authority}";

    private string Authority => Port == DefaultPort(Scheme) ? Host : $"{Host}:{Port}";

    /// <exception cref="GitException">Invalid. The message omits the URL, which may hold a password.</exception>
    public static GitUrl Parse(string text) => TryParse(text) ?? throw GitException.Refusal(
        "the address is not an http, https, ssh or git URL, such as https://example.com/acme/app.git or "
        + "git@example.com:acme/app.git");

    public static GitUrl? TryParse(string text)
    {
        var match = text.Length > MaxLength ? Match.Empty : (text.Contains("://") ? Long() : Short()).Match(text);
        string? Part(string name) => match.Groups[name] is { Length: > 0 } group ? group.Value : null;

        var scheme = Part("scheme")?.ToLowerInvariant() ?? "ssh";
        var port = Part("port") is { } digits ? int.Parse(digits, CultureInfo.InvariantCulture) : DefaultPort(scheme);
        if (Part("host") is not { } host || Part("path") is not { } path || !IsPlain(path) || port is < 1 or > 65535)
        {
            return null;
        }

        var url = new GitUrl
        {
            Scheme = scheme,
            Host = IPAddress.TryParse(host, out var address) ? Literal(address) : host.ToLowerInvariant(),
            Port = port,
            Path = path.TrimEnd('/') is { Length: > 0 } trimmed ? trimmed : "/",
            User = Part("user") is { } user ? Uri.UnescapeDataString(user) : null,
            Password = Part("password") is { } password ? Uri.UnescapeDataString(password) : null,
        };
        return url.IsWeb || (url.Password is null && SshUser().IsMatch(url.User ?? "git")) ? url : null;
    }

    /// <summary>Parses a submodule's URL, which is relative if it starts with <c>./</c> or <c>../</c>.</summary>
    public GitUrl Resolve(string text)
    {
        if (!text.StartsWith("./", StringComparison.Ordinal) && !text.StartsWith("../", StringComparison.Ordinal))
        {
            return Parse(text);
        }

        var segments = Path.Split('/', StringSplitOptions.RemoveEmptyEntries).ToList();
        foreach (var segment in text.Split('/').Where(segment => segment is not ("" or ".")))
        {
            if (segment != "..")
            {
                segments.Add(segment);
            }
            else if (segments.Count > 0)
            {
                segments.RemoveAt(segments.Count - 1);
            }
            else
            {
                throw GitException.Refusal($"the relative address leads out of {Origin}");
            }
        }

        var path = (Path[0] == '/' ? "/" : "") + string.Join('/', segments);
        return Parse((this with { Path = path }).ToString()) with { User = User, Password = Password };
    }

    /// <summary>Whether two URLs name the same repository, ignoring a <c>.git</c> suffix.</summary>
    public bool IsSame(GitUrl other) => Origin == other.Origin && WithoutSuffix(Path) == WithoutSuffix(other.Path);

    /// <summary>Formats the URL without credentials.</summary>
    public override string ToString()
    {
        var user = Scheme == "ssh" && User is not null ? User + "@" : "";
        return Path.StartsWith('/') ? $"{Scheme}://{user}{Authority}{Path}" : $"{user}{Host}:{Path}";
    }

    internal GitUrl At(IPAddress address) => this with { Host = Literal(address) };

    internal static string Literal(IPAddress address) => address.ToString() is var text && text.Contains(':')
        ? $"[{text}]"
        : text;

    private static string WithoutSuffix(string path) =>
        path.EndsWith(".git", StringComparison.Ordinal) ? path[..^".git".Length] : path;

    private static int DefaultPort(string scheme) => scheme switch
    {
        "http" => 80,
        "https" => 443,
        "ssh" => 22,
        _ => 9418,
    };

    /// <summary>Checks the decoded path: git decodes a URL first, and reads "@[" as the start of a host.</summary>
    private static bool IsPlain(string path) => Uri.UnescapeDataString(path) is var decoded
        && !decoded.Any(character => char.IsControl(character) || character is '[' or ']' or '\\')
        && !decoded.Split('/').Any(segment => segment is "." or "..");

    [GeneratedRegex(
        """
        \A (?<scheme>https?|ssh|git) :// ( (?<user>[^/:\s]*) (:(?<password>[^/\s]*))? @ )?
        (?<host>[a-z0-9_][a-z0-9_.-]*|\[[0-9a-f:.]+\]) (:(?<port>[0-9]{1,5}))? (?<path>/[^\s?\#]*) \z
        """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Long();

    [GeneratedRegex(@"\A((?<user>[^/:@\s]+)@)?(?<host>[A-Za-z0-9_][A-Za-z0-9_.-]*):(?<path>[^-:\s?#@][^\s?#@]*)\z")]
    private static partial Regex Short();

    [GeneratedRegex(@"\A[A-Za-z0-9_][A-Za-z0-9_.+-]*\z")]
    private static partial Regex SshUser();
}
