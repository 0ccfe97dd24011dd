using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Forges.Calls;
using Mynah.Server.Forges.Users;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Forges.Links;

/// <summary>
/// Decides how an agent gets LFS files and submodules from a forge. The token belongs to the keeper (the user whose
/// forge account serves the repository) and grants all that user's access. So only agents that the keeper trusts get
/// the token, and for as few repositories as possible.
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
    /// Returns only the keeper's token, never a fallback administrator's, because anybody can make a victim an
    /// administrator of a repository. Returns null for an agent that another user registered and so can inspect.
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
            // The commit itself comes from this server, so most workflows can run without the token.
            log.Warn($"a workflow of {repository.FullName} goes without the forge's token: {error.Message}");
            return null;
        }
    }
}
