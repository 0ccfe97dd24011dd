using System.CommandLine;
using System.Net;
using System.Web;
using Mynah.Cli.Client;
using Mynah.Cli.Terminals;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Commands;

internal static class LoginCommands
{
    private static readonly Operand Address =
        new("URL", "A sign-in link, or the server's address; then the token is asked for, or read from stdin");

    private static readonly Operand Known = new("URL", "The server. Default: the one that commands go to");

    private static readonly Option<bool> Git =
        Options.Flag("--git", "Let git use this login too, without asking; --git=false never does");

    public static void BuildLogin(Command login)
    {
        login.AddInputs([Address, Git, ConnectionOptions.Server, ConnectionOptions.Token]);
        login.SetAction(LogInAsync);
    }

    public static void BuildLogout(Command logout)
    {
        logout.AddInputs([Known, ConnectionOptions.Server]);
        logout.SetAction(LogOutAsync);
    }

    private static async Task LogInAsync(ParseResult given, CancellationToken cancel)
    {
        // Read the file first. A link works only once, so it must not be used up if the login cannot be saved.
        var others = Logins.Read();
        var address = given.GetValue(Address) ?? ConnectionOptions.GivenServer(given)
            ?? throw new InputException("give the sign-in link that the server printed, or the server's address");
        var login = Uri.TryCreate(address, UriKind.Absolute, out var link)
            && HttpUtility.ParseQueryString(link.Query)["code"] is { } code
                ? await ByLinkAsync(UrlOf(new Uri(link, ".").AbsoluteUri), code, cancel)
                : await ByTokenAsync(UrlOf(address), given, cancel);
        Logins.Write([login, .. others.Where(other => other.Server != login.Server)]);
        Messages.Note($"signed in to {login.Server} as {login.User}");
        if (new Uri(login.Server) is { Scheme: "http", IsLoopback: false })
        {
            Messages.Warning("the address is not https, so the token crosses the network in the clear");
        }

        await OfferGitAsync(login.Server, given, cancel);
    }

    private static async Task<Login> ByLinkAsync(string server, string code, CancellationToken cancel)
    {
        using var api = new ApiClient(server, token: null);
        var body = ApiClient.Json(new SignInRequest(code));
        var reply = await api.CallAsync<SignInReply>(HttpMethod.Post, "/api/sign-in", body, cancel);
        return new Login { Server = server, User = reply.Login, Token = reply.Token };
    }

    private static async Task<Login> ByTokenAsync(string server, ParseResult given, CancellationToken cancel)
    {
        var token = ConnectionOptions.GivenToken(given, server)
            ?? ConnectionOptions.CheckToken(await HiddenInput.ReadAsync($"Your token for {server}", cancel), "stdin");
        using var api = new ApiClient(server, token);
        try
        {
            var user = await api.GetAsync<UserInfo>("/api/user", cancel);
            return new Login { Server = server, User = user.Login, Token = token };
        }
        catch (ServerException error) when (error.Status == HttpStatusCode.Unauthorized)
        {
            throw new IOException($"{server} does not accept the token", error);
        }
    }

    private static async Task OfferGitAsync(string server, ParseResult given, CancellationToken cancel)
    {
        var hasChosen = given.GetResult(Git) is { Implicit: false };
        if (hasChosen ? !given.GetValue(Git) : await CredentialHelper.IsSetUpAsync(server, cancel))
        {
            return;
        }

        if (hasChosen || (UserTerminal.IsInteractive
            && await new UserTerminal().ConfirmAsync("Let git use this login? That edits your git config.", cancel)))
        {
            await CredentialHelper.SetUpAsync(server, cancel);
            Messages.Note($"git now uses this login: git push {server}/git/OWNER/NAME.git");
        }
        else
        {
            Messages.Note("to let \"git push\" use this login: mynah git-credential set-up");
        }
    }

    private static async Task LogOutAsync(ParseResult given, CancellationToken cancel)
    {
        var server = given.GetValue(Known) is { } address
            ? UrlOf(address)
            : await ConnectionOptions.ServerAsync(given, cancel);
        var logins = Logins.Read();
        if (logins.RemoveAll(login => login.Server == server) == 0)
        {
            throw new InputException($"you are not signed in to {server}");
        }

        Logins.Write(logins);
        await CredentialHelper.RemoveAsync(server, cancel);
        Messages.Note($"forgot the token for {server}; it stays valid until \"mynah user token remove\" revokes it");
    }

    private static string UrlOf(string address) =>
        ConnectionOptions.Normalize(address) ?? throw ConnectionOptions.NoUrl("URL");
}
