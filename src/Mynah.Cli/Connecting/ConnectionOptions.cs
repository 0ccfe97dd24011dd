using System.CommandLine;
using System.Net;
using Mynah.Cli.Commands;
using Mynah.Pipelines.Planning;
using Mynah.Protocol.Client;
using Mynah.Runner.Secrets;

namespace Mynah.Cli.Connecting;

/// <summary>A server, and who the user is there.</summary>
internal sealed record Connection(string Url, Secret? Token)
{
    public ApiClient Open() => new(Url, Token?.Reveal());

    /// <summary>The server's own words, but for a missing or bad token, where it cannot know the remedy.</summary>
    public string Explain(ServerException error) => error.Status != HttpStatusCode.Unauthorized
        ? error.Message
        : $"{Url} {(Token is null ? "needs a token" : "does not accept the token")}; "
            + $"sign in with \"mynah login {Url}\", or set MYNAH_TOKEN";
}

/// <summary>Finds the server and the token: on the command line, in the environment, or among the logins.</summary>
internal static class ConnectionOptions
{
    public static Option<string> Server { get; } = Options
        .Text("--server", "URL", "The server. Default: MYNAH_SERVER, or the one you signed in to")
        .Also("-s", "--gateway-url", "-u");

    public static Option<string> Token { get; } = Options
        .Text("--token", "TOKEN", "An API token. Default: MYNAH_TOKEN, or that of your login")
        .Also("-t");

    public static async Task<Connection> ReadAsync(ParseResult given, CancellationToken cancel)
    {
        var url = await ServerAsync(given, cancel);
        var token = GivenToken(given, url) ?? Logins.Read().Find(login => login.Server == url)?.Token;
        return new Connection(url, token is null ? null : new Secret(token));
    }

    /// <summary>Of several logins, the one whose server holds this checkout; failing that, the latest.</summary>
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
            ?? throw new RefusalException(
                "no server is known; sign in with \"mynah login\", pass --server URL, or set MYNAH_SERVER");
    }

    public static string? GivenServer(ParseResult given) => SettingPrefixes.All
        .Select(prefix => (Source: prefix + "SERVER", Text: Variable(prefix + "SERVER")))
        .Prepend((Source: Server.Name, Text: given.GetValue(Server)))
        .Where(found => found.Text is not null)
        .Select(found => Normalise(found.Text!) ?? throw NoUrl(found.Source))
        .FirstOrDefault();

    /// <summary>A variable's token belongs to the server that its fellow names, and goes to no other.</summary>
    public static string? GivenToken(ParseResult given, string url) => SettingPrefixes.All
        .Where(prefix => Variable(prefix + "SERVER") is not { } fellow || Normalise(fellow) == url)
        .Select(prefix => (Source: prefix + "TOKEN", Text: Variable(prefix + "TOKEN")))
        .Prepend((Source: Token.Name, Text: given.GetValue(Token)))
        .Where(found => found.Text is not null)
        .Select(found => CheckToken(found.Text!, found.Source))
        .FirstOrDefault();

    public static string CheckToken(string text, string source) =>
        text.Trim() is [_, ..] token && !token.AsSpan().ContainsAnyExceptInRange(' ', '~')
            ? token
            : throw new RefusalException($"{source}: the token is empty, or has characters that no token has");

    /// <summary>One spelling for each server, without a final slash; null for what is no server's address.</summary>
    public static string? Normalise(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url)
        && url is { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" }
            ? url.AbsoluteUri.TrimEnd('/')
            : null;

    /// <summary>The text is not repeated: it may hold a token.</summary>
    public static RefusalException NoUrl(string source) =>
        new($"{source}: give the server's address, such as https://ci.example.com, with no user name or query");

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is [_, ..] value ? value : null;
}
