using Mynah.Server.Directory.Users;

namespace Mynah.Server.Host;

/// <summary>Tells the operator how to sign in as the first administrator.</summary>
internal sealed class StartupMessage(Database database, SignIns signIns, Site site, ServerOptions options)
{
    public Task<string> ComposeAsync() => options.AdminToken is null ? WithNewTokenAsync() : WithoutTokenAsync();

    private Task<string> WithNewTokenAsync() => database.WriteAsync(async transaction =>
    {
        var user = (await transaction.Db.FirstAdministratorAsync())!;
        var token = Tokens.New(ApiTokens.Prefix);
        var row = await transaction.AddTokenAsync(user, TokenRow.Printed, "printed at start", token, SignIns.LinkLife);
        var link = await signIns.AddLinkAsync(transaction, user, row.Id);
        return $"""
            Sign in as {user.Login} with this link, in a browser or with "mynah login LINK". It works once.

              {link.Url}

            In a git checkout that has a pipeline file, try:

              {PushCommand(user, token)}

            The link and the token last {SignIns.LinkLife.TotalHours} hours, or until the server starts again.
            """;
    });

    /// <summary>Prints no credential, because a configured server's output is likely to be collected in logs.</summary>
    private async Task<string> WithoutTokenAsync()
    {
        var user = (await database.ReadAsync(db => db.FirstAdministratorAsync()))!;
        return $"""
            Sign in as {user.Login} with the token in MYNAH_ADMIN_TOKEN.
            In a git checkout that has a pipeline file, try:

              {PushCommand(user, "$MYNAH_ADMIN_TOKEN")}
            """;
    }

    /// <summary>Uses the branch's full ref, so that the push also works from a detached HEAD.</summary>
    private string PushCommand(User user, string token)
    {
        var url = site.GitUrl($"{user.Login}/demo").Split("://", 2);
        var remote = $"{url[0]}://x:{token}@{url[1]}";
        var needsQuotes = remote.AsSpan().ContainsAny('$', '[');
        return $"git push {(needsQuotes ? $"\"{remote}\"" : remote)} HEAD:refs/heads/main";
    }
}
