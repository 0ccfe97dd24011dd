using Mynah.Server.Directory.Access;

namespace Mynah.Server.Directory.Users;

/// <summary>Routes for the caller's own tokens and, for administrators, the tokens of <c>{login}</c>.</summary>
internal static class TokenRoutes
{
    private static readonly NewToken Personal = new("personal token");

    public static void Map(IEndpointRouteBuilder routes)
    {
        var own = routes.MapGroup("/api/user").Allow(Audience.Users);
        own.MapPost("/token", IssuePersonalAsync);
        own.MapDelete("/token", ResetAsync);
        MapNamed(own);

        var anybody = routes.MapGroup("/api/users/{login}").Allow(Audience.Administrators);
        anybody.MapDelete("/tokens", RevokeAllAsync);
        MapNamed(anybody);
    }

    private static void MapNamed(RouteGroupBuilder user)
    {
        user.MapGet("/tokens", ListAsync);
        user.MapPost("/tokens", IssueAsync);
        user.MapDelete("/tokens/{token_id:long}", RevokeAsync);
        user.MapPost("/sign-in-link", (Caller caller, Account account, SignIns signIns) =>
            signIns.MakeLinkAsync(caller, account.User));
    }

    /// <summary>
    /// Issues a new token on each call. Woodpecker returns the same token, but Mynah stores only hashes.
    /// </summary>
    private static async Task<string> IssuePersonalAsync(Caller caller, Account account, Database database) =>
        (await IssueAsync(caller, account, database, Personal)).Token!;

    private static Task<string> ResetAsync(Caller caller, Account account, Database database) =>
        database.WriteAsync(async transaction =>
        {
            await ApiTokens.RevokeAllTokensAsync(transaction, caller.Name, account.User);
            return (await ApiTokens.IssueTokenAsync(transaction, caller.Name, account.User, Personal)).Token!;
        });

    private static async Task<List<TokenInfo>> ListAsync(Account account, Database database, Page page)
    {
        var tokens = await database.ReadAsync(db => db.ApiTokensAsync(account.User, database.Now));
        return page.Of(tokens.Select(token => token.ToInfo()));
    }

    private static Task<TokenInfo> IssueAsync(Caller caller, Account account, Database database, NewToken wanted) =>
        database.WriteAsync(transaction => ApiTokens.IssueTokenAsync(transaction, caller.Name, account.User, wanted));

    private static async Task<NoContent> RevokeAsync(Caller caller, Account account, Database database, long token_id)
    {
        await database.WriteAsync(transaction =>
            ApiTokens.RevokeTokenAsync(transaction, caller.Name, account.User, token_id));
        return TypedResults.NoContent();
    }

    private static async Task<NoContent> RevokeAllAsync(Caller caller, Account account, Database database)
    {
        await database.WriteAsync(transaction =>
            ApiTokens.RevokeAllTokensAsync(transaction, caller.Name, account.User));
        return TypedResults.NoContent();
    }
}

/// <summary>The user that a route applies to: <c>{login}</c> if present, or else the caller.</summary>
internal sealed record Account(User User)
{
    public static async ValueTask<Account> BindAsync(HttpContext context)
    {
        if (context.Request.RouteValues["login"] is string login)
        {
            var database = context.RequestServices.GetRequiredService<Database>();
            return new Account(await database.ReadAsync(db => db.RequireUserAsync(login)));
        }

        return new Account((await Caller.BindAsync(context)).User ?? throw Errors.Unauthenticated());
    }
}
