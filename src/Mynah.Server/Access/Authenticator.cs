using Mynah.Server.Accounts;
using Mynah.Server.Data;
using Mynah.Server.Queue;

namespace Mynah.Server.Access;

/// <summary>Finds out who sent a request.</summary>
internal sealed class Authenticator(Database database)
{
    public async Task<Caller> IdentifyAsync(HttpContext context)
    {
        if (Tokens.Of(context.Request) is not { } token)
        {
            return Caller.Nobody;
        }

        return await database.ReadAsync(async db => await db.FindHeldWorkflowAsync(token) is { } workflow
            ? new Caller(Workflow: workflow)
            : new Caller(await db.FindUserByTokenAsync(token, database.Now)));
    }
}
