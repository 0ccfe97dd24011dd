using Mynah.Server.Data;
using Mynah.Server.Forges.Calls;
using Mynah.Server.Forges.Users;
using Mynah.Server.Hosting;
using Mynah.Server.Pipelines;
using Mynah.Server.Repositories;

namespace Mynah.Server.Forges.Links;

/// <summary>
/// The terms on which an agent gets large files and submodules from a forge. The keeper's token opens all that the
/// keeper can reach, so it goes only where the keeper would let it, and for as few repositories as will do.
/// </summary>
internal sealed class AgentAccess(
    Database database,
    ForgeSessions sessions,
    ForgeMirror mirror,
    ILogger<AgentAccess> log)
{
    public async Task<(GitRemote Remote, List<string> TokenIsFor)> OfAsync(
        Repository repository,
        Pipeline pipeline,
        long? agent)
    {
        var forge = await database.ReadAsync(db => db.ForgeAsync(repository.ForgeId ?? 0));
        var lenders = pipeline.IsFork ? [] : await database.ReadAsync(db => db.QueryAsync<string>(
            """
            SELECT remote_url FROM repository_readers JOIN repositories ON repositories.id = repository_id
            WHERE reader_id = @Id AND forge_id = @forge
            """,
            new { repository.Id, forge = forge.Id }));
        var urls = lenders.Concat(repository.IsPrivateOnForge ? [repository.RemoteUrl] : []).ToList();
        var token = urls.Count == 0 ? null : await TokenAsync(repository, agent ?? 0);
        return (mirror.RemoteOf(forge, repository.RemoteUrl, token), urls);
    }

    /// <summary>
    /// Never that of somebody who only stands in: anybody can make a victim an administrator of a repository. And not
    /// for an agent that a colleague has registered, and so can look into.
    /// </summary>
    public async Task<string?> TokenAsync(Repository repository, long agent)
    {
        var keeper = await database.ReadAsync(db => db.QuerySingleOrDefaultAsync<ForgeAccount>(
            """
            SELECT a.* FROM forge_links l
              JOIN forge_accounts a ON a.user_id = l.keeper_id AND a.forge_id = @forge
              JOIN agents ON agents.id = @agent
            WHERE l.repository_id = @Id AND a.sealed_tokens IS NOT NULL
              AND (agents.org_id IS NULL OR agents.owner_id = l.keeper_id
                OR agents.owner_id IN (SELECT id FROM users WHERE is_admin))
            """,
            new { repository.Id, forge = repository.ForgeId ?? 0, agent }));
        try
        {
            var none = CancellationToken.None;
            return keeper is null ? null : await sessions.TokenAsync(await sessions.OpenAsync(keeper, none), none);
        }
        catch (ForgeException error)
        {
            // The commit itself comes from this server, so most workflows run all the same.
            log.Warn($"a workflow of {repository.FullName} goes without the forge's token: {error.Message}");
            return null;
        }
    }
}
