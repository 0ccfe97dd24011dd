using System.CommandLine;
using Mynah.Cli.Client;
using Mynah.Cli.Terminals;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Commands;

internal static class UserCommands
{
    private static readonly Operand User = new("USER", "The user's login");
    private static readonly Operand Somebody = new("USER", "The user's login. Default: yours");
    private static readonly Operand Purpose = new("NAME", "What the token is for");
    private static readonly Operand TokenId = new("ID", "The token's id");
    private static readonly Option<string> Owner = Options.Text("--user", "USER", "The tokens' owner. Default: you");
    private static readonly Option<string> Email = Options.Text("--email", "ADDRESS", "The user's address");
    private static readonly Option<bool> Admin = Options.Flag("--admin", "Whether the user is an administrator");
    private static readonly Option<string> Life = Options.Text("--expires-in", "TIME", "Such as 720h. Default: never");

    private static readonly Option<string> Forge =
        Options.Text("--forge", "ID", "The forge on which they have this login; 0 for none. Default: the first");

    private static readonly Layout<UserInfo> Users = new()
    {
        { "Id", user => user.Id },
        { "Login", user => user.Login },
        { "Email", user => user.Email },
        { "Admin", user => user.Admin },
    };

    private static readonly Layout<TokenInfo> Tokens = new()
    {
        { "Id", token => token.Id },
        { "Name", token => token.Name },
        { "Created", token => Cells.Time(token.Created) },
        { "Expires", token => Cells.Time(token.Expires) },
    };

    public static void Build(Command user)
    {
        user.Verb("list ls", "List the users", [], call =>
            call.PrintAsync(call.ListAsync<UserInfo>("/api/users"), Users));
        user.Verb("show", "Show a user", [Somebody], call =>
            call.PrintAsync(call.GetAsync<UserInfo>(RouteOf(call[Somebody])), Users));
        user.Verb("add create", "Add a user", [User, Email, Admin, Forge], call =>
            call.PrintAsync(call.PostAsync<UserInfo>("/api/users", Read(call, call.Require(User))), Users));
        user.Verb("update", "Update a user", [User, Email, Admin, Forge], call =>
            call.PrintAsync(call.PatchAsync<UserInfo>(RouteOf(call.Require(User)), Read(call, null)), Users));
        user.Verb("remove rm delete", "Remove a user", [User], call =>
            call.DeleteAsync(RouteOf(call.Require(User)), $"the user {call.Require(User)}"));
        user.Verb("lock-out", "Revoke all of a user's tokens, sessions and sign-in links", [User], call =>
        {
            var done = $"revoked the tokens, sessions and sign-in links of {call.Require(User)}";
            return call.DoAsync(HttpMethod.Delete, RouteOf(call.Require(User)) + "/tokens", done);
        });
        user.Verb("link", "Print a one-time link for a browser or \"mynah login\"", [Somebody], async call =>
        {
            var link = await call.PostAsync<SignInLink>(RouteOf(call[Somebody]) + "/sign-in-link");
            PrintCredential(call, link, link.Url, $"it works once, until {Cells.Show(Cells.Time(link.Expires))}");
        });
        BuildTokens(user.Group("token", "Manage API tokens"));
    }

    /// <summary>Prints only the credential to stdout, so that a script can capture it.</summary>
    public static void PrintCredential<T>(Call call, T whole, string? credential, string note)
    {
        if (call.WantsJson)
        {
            Printer.Json(whole);
            return;
        }

        Messages.Result(Cells.Show(credential));
        Messages.Note(note);
    }

    private static void BuildTokens(Command token)
    {
        token.Verb("list ls", "List tokens, without their values", [Owner], call =>
            call.PrintAsync(call.ListAsync<TokenInfo>(RouteOf(call[Owner]) + "/tokens"), Tokens));
        token.Verb("add create", "Make a token, and print it", [Purpose, Owner, Life], async call =>
        {
            var end = TimeProvider.System.GetUtcNow() + call.Duration(Life);
            var body = ApiClient.Json(new NewToken(call.Require(Purpose), end?.ToUnixTimeSeconds()));
            var made = await call.PostAsync<TokenInfo>(RouteOf(call[Owner]) + "/tokens", body);
            PrintCredential(call, made, made.Token, $"that is token {made.Id}; it is not shown again");
        });
        token.Verb("remove rm delete revoke", "Revoke a token", [TokenId, Owner], call =>
        {
            // An invalid id is neither printed nor sent, because it may be the token itself.
            var id = Operand.IsNumber(call.Require(TokenId))
                ? call.Require(TokenId)
                : throw new InputException("give the token's id, which \"mynah user token list\" shows");
            return call.DeleteAsync($"{RouteOf(call[Owner])}/tokens/{id}", $"token {id}");
        });
    }

    private static string RouteOf(string? login) => login is null ? "/api/user" : $"/api/users/{Routes.Segment(login)}";

    private static HttpContent Read(Call call, string? login) =>
        ApiClient.Json(new UserPatch(login, call[Email], Admin: call[Admin])
        {
            ForgeId = login is null ? null : call.Number(Forge),
            ExpectedForgeId = login is null ? call.Number(Forge) : null,
        });
}
