using System.CommandLine;
using System.Net;
using Mynah.Cli.Commands;
using Mynah.Pipelines.Planning;
using Mynah.Protocol.Client;
using Mynah.Runner.Secrets;

namespace Mynah.Cli.Client;

/// <summary>A server's URL and the user's token for it.</summary>
internal sealed record Connection(string Url, Secret? Token)
{
    public ApiClient Open() => new(Url, Token?.Reveal());

    /// <summary>Returns the server's error message, or sign-in advice if the token is missing or invalid.</summary>
    public string Explain(ServerException error) => error.Status != HttpStatusCode.Unauthorized
        ? error.Message
        : $"{Url} {(Token is null ? "needs a token" : "does not accept the token")}; "
            + $"sign in with \"mynah login {Url}\", or set MYNAH_TOKEN";
}

/// <summary>Finds the server and the token on the command line, in the environment, or in the saved logins.</summary>
internal static class ConnectionOptions
{
    public static Option<string> Server { get; } = Options
        .Text("--server", "URL", "The server. Default: MYNAH_SERVER, or the one you signed in to")
        .Alias("-s", "--gateway-url", "-u");

    public static Option<string> Token { get; } = Options
        .Text("--token", "TOKEN", "An API token. Default: MYNAH_TOKEN, or that of your login")
        .Alias("-t");

    public static async Task<Connection> ReadAsync(ParseResult given, CancellationToken cancel)
    {
        var url = await ServerAsync(given, cancel);
        var token = GivenToken(given, url) ?? Logins.Read().Find(login => login.Server == url)?.Token;
        return new Connection(url, token is null ? null : new Secret(token));
    }

    /// <summary>Among several logins, picks the server that hosts this checkout, or else the latest login.</summary>
    public static async Task<string> ServerAsync(ParseResult given, CancellationToken cancel)
    {
        if (GivenServer(given) is { } named)
        {
            return named;
        }

        var logins = Logins.Read();
        var remotes = logins.Count > 1 ? await Remotes.ReadAsync(cancel) : [];
        return remotes
            .SelectMany(remote => logins.Where(login => remote.NameOn(login.Server) is not null))
            .Concat(logins)
            .FirstOrDefault()?.Server
            ?? throw new InputException(
                "no server is known; sign in with \"mynah login\", pass --server URL, or set MYNAH_SERVER");
    }

    public static string? GivenServer(ParseResult given) => SettingPrefixes.All
        .Select(prefix => (Source: prefix + "SERVER", Text: Variable(prefix + "SERVER")))
        .Prepend((Source: Server.Name, Text: given.GetValue(Server)))
        .Where(found => found.Text is not null)
        .Select(found => Normalize(found.Text!) ?? throw NoUrl(found.Source))
        .FirstOrDefault();

    /// <summary>
    /// A token from <c>X_TOKEN</c> is sent only to the server in <c>X_SERVER</c>, if that variable is set.
    /// </summary>
    public static string? GivenToken(ParseResult given, string url) => SettingPrefixes.All
        .Where(prefix => Variable(prefix + "SERVER") is not { } pairedServer || Normalize(pairedServer) == url)
        .Select(prefix => (Source: prefix + "TOKEN", Text: Variable(prefix + "TOKEN")))
        .Prepend((Source: Token.Name, Text: given.GetValue(Token)))
        .Where(found => found.Text is not null)
        .Select(found => CheckToken(found.Text!, found.Source))
        .FirstOrDefault();

    public static string CheckToken(string text, string source) =>
        text.Trim() is [_, ..] token && !token.AsSpan().ContainsAnyExceptInRange(' ', '~')
            ? token
            : throw new InputException($"{source}: the token is empty, or has characters that no token has");

    /// <summary>Returns the canonical URL without a trailing slash, or null if the text is not a server URL.</summary>
    public static string? Normalize(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url)
        && url is { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" }
            ? url.AbsoluteUri.TrimEnd('/')
            : null;

    /// <summary>The error omits the URL, which may contain a token.</summary>
    public static InputException NoUrl(string source) =>
        new($"{source}: give the server's address, such as https://ci.example.com, with no user name or query");

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is [_, ..] value ? value : null;
}
