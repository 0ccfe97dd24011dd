using System.Data.Common;
using Mynah.Server.Accounts;
using Mynah.Server.Data;
using Mynah.Server.Queue;

namespace Mynah.Server.Access;

/// <summary>Finds out who sent a request.</summary>
internal sealed class Authenticator(Database database, SessionCookie cookie)
{
    /// <summary>
    /// A token that is not known makes nobody, and no error: it may be meant for the handler, as an agent's secret is,
    /// or for a proxy in front.
    /// </summary>
    public async Task<Caller> IdentifyAsync(HttpContext context)
    {
        if (Tokens.Of(context.Request) is { } token
            && await database.ReadAsync(db => FindHolderAsync(db, token)) is { } holder)
        {
            return holder;
        }

        if (cookie.Read(context.Request) is { } session
            && await database.ReadAsync(db => db.FindUserBySessionAsync(session, database.Now)) is { } user)
        {
            return new Caller(user) { IsInSession = true };
        }

        return Caller.Nobody;
    }

    private async Task<Caller?> FindHolderAsync(DbConnection db, string token)
    {
        if (await db.FindUserByTokenAsync(token, database.Now) is { } user)
        {
            return new Caller(user);
        }

        if (await db.FindGitGrantAsync(token) is { } grant)
        {
            return new Caller { Step = grant };
        }

        return await db.FindHeldWorkflowAsync(token) is { } workflow ? new Caller(Workflow: workflow) : null;
    }
}
