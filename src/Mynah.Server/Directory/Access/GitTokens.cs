namespace Mynah.Server.Directory.Access;

/// <summary>What a step's git token allows: fetching what its workflow may clone, and pushing some refs.</summary>
/// <param name="Workflow">The running workflow that the token belongs to.</param>
/// <param name="PushRefs">Globs over full refs of the workflow's own repository.</param>
internal sealed record GitGrant(HeldWorkflow Workflow, IReadOnlyList<string> PushRefs);

/// <summary>
/// The passwords that steps use for the server's git. A step never gets the lease, which also grants access to caches,
/// artifacts and identity tokens.
/// </summary>
internal static class GitTokens
{
    private const string Prefix = "mynahgit";

    /// <summary>The token is valid while the workflow runs on this lease and has not been told to stop.</summary>
    public static async Task<string> AddGitTokenAsync(
        Transaction transaction,
        long workflow,
        string lease,
        IReadOnlyList<string> pushRefs)
    {
        var token = Tokens.New(Prefix);
        await transaction.Db.ExecuteAsync(
            """
            INSERT INTO git_tokens (token_hash, workflow_id, lease_hash, push_refs_json)
            SELECT @hash, id, lease_hash, @refs FROM workflows WHERE id = @workflow AND lease_hash = @leaseHash
            """,
            new
            {
                hash = Tokens.Hash(token),
                refs = StoredJson.Write(pushRefs.ToList()),
                workflow,
                leaseHash = Tokens.Hash(lease),
            });
        return token;
    }

    public static async Task<GitGrant?> FindGitGrantAsync(DbConnection db, string token)
    {
        var row = !token.StartsWith(Prefix, StringComparison.Ordinal) ? null : await db.QuerySingleOrDefaultAsync<Row>(
            """
            SELECT id, pipeline_id, repository_id, push_refs_json
            FROM git_tokens JOIN workflows ON id = workflow_id AND workflows.lease_hash = git_tokens.lease_hash
            WHERE token_hash = @hash AND status = 'running' AND NOT must_stop
            """,
            new { hash = Tokens.Hash(token) });
        return row is null ? null : new GitGrant(
            new HeldWorkflow(row.Id, row.PipelineId, row.RepositoryId),
            StoredJson.Read<List<string>>(row.PushRefsJson));
    }

    internal sealed record Row(long Id, long PipelineId, long RepositoryId, string PushRefsJson);
}
