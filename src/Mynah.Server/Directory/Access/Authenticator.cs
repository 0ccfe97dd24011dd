using Mynah.Server.Directory.Users;

namespace Mynah.Server.Directory.Access;

/// <summary>Identifies the caller of a request.</summary>
internal sealed class Authenticator(Database database)
{
    /// <summary>
    /// An unknown token yields <see cref="Caller.Nobody"/> and no error, because it may be meant for the handler, as an
    /// agent's secret is, or for a proxy.
    /// </summary>
    public async Task<Caller> IdentifyAsync(string? token, string? session)
    {
        if (token is not null && await database.ReadAsync(db => FindHolderAsync(db, token)) is { } holder)
        {
            return holder;
        }

        if (session is not null
            && await database.ReadAsync(db => db.FindUserBySessionAsync(session, database.Now)) is { } user)
        {
            return new Caller(user) { IsInSession = true };
        }

        return Caller.Nobody;
    }

    /// <summary>A lease is a valid credential only while its workflow runs.</summary>
    private static Task<HeldWorkflow?> FindHeldWorkflowAsync(DbConnection db, string lease) =>
        db.QuerySingleOrDefaultAsync<HeldWorkflow>(
            "SELECT id, pipeline_id, repository_id FROM workflows WHERE lease_hash = @hash AND status = 'running'",
            new { hash = Tokens.Hash(lease) });

    private async Task<Caller?> FindHolderAsync(DbConnection db, string token)
    {
        if (await db.FindUserByTokenAsync(token, database.Now) is { } user)
        {
            return new Caller(user);
        }

        if (await GitTokens.FindGitGrantAsync(db, token) is { } grant)
        {
            return new Caller { Step = grant };
        }

        return await FindHeldWorkflowAsync(db, token) is { } workflow ? new Caller(Workflow: workflow) : null;
    }
}
