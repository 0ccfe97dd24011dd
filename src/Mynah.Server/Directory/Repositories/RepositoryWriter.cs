using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Groups;

namespace Mynah.Server.Directory.Repositories;

/// <summary>Updates a repository's row for higher layers, without checking permissions.</summary>
internal static class RepositoryWriter
{
    public static Task SetActiveAsync(Transaction transaction, long id, bool isActive) =>
        transaction.Db.ExecuteAsync(
            "UPDATE repositories SET is_active = @isActive WHERE id = @id",
            new { id, isActive });

    public static Task SetDefaultBranchAsync(Transaction transaction, long id, string branch) =>
        transaction.Db.ExecuteAsync(
            "UPDATE repositories SET default_branch = @branch WHERE id = @id",
            new { id, branch });

    public static Task SetRemoteUrlAsync(Transaction transaction, long id, string url) =>
        transaction.Db.ExecuteAsync(
            "UPDATE repositories SET remote_url = @url WHERE id = @id",
            new { id, url });

    public static Task SetLastNumberAsync(Transaction transaction, long id, long number) =>
        transaction.Db.ExecuteAsync(
            "UPDATE repositories SET last_number = @number WHERE id = @id",
            new { id, number });

    /// <summary>Skips pipeline numbers through <c>last</c>, and counts them as discarded.</summary>
    public static Task ReserveNumbersAsync(Transaction transaction, long id, long last) =>
        transaction.Db.ExecuteAsync(
            """
            UPDATE repositories
            SET discarded_pipelines = discarded_pipelines + @last - last_number, last_number = @last
            WHERE id = @id AND last_number < @last
            """,
            new { id, last });

    public static Task CountDiscardedAsync(Transaction transaction, long id, int change) =>
        transaction.Db.ExecuteAsync(
            "UPDATE repositories SET discarded_pipelines = discarded_pipelines + @change WHERE id = @id",
            new { id, change });

    public static Task ChangeIdAsync(Transaction transaction, long id, long newId) =>
        transaction.Db.ExecuteAsync(
            "UPDATE repositories SET id = @newId WHERE id = @id",
            new { id, newId });

    public static Task DeleteIfUnusedAsync(Transaction transaction, long id) =>
        transaction.Db.ExecuteAsync(
            "DELETE FROM repositories WHERE id = @id AND last_number = 0",
            new { id });

    /// <summary>Adds a forge's repository as inactive.</summary>
    public static Task<Repository> AddFromForgeAsync(Transaction transaction, Repository repository) =>
        transaction.Db.QuerySingleAsync<Repository>(
            """
            INSERT INTO repositories (
              group_id, org_id, full_name, name_key, source, visibility, is_active, timeout_minutes, allow_pr,
              require_approval, forge_id, forge_remote_id, created)
            VALUES (
              @GroupId, @OrgId, @FullName, @key, 'forge', @visibility, FALSE, @TimeoutMinutes, @AllowPr,
              @approval, @ForgeId, @ForgeRemoteId, @Now)
            RETURNING *
            """,
            new
            {
                repository.GroupId,
                repository.OrgId,
                repository.FullName,
                key = Names.Key(repository.FullName),
                visibility = repository.Visibility.Name(),
                repository.TimeoutMinutes,
                repository.AllowPr,
                approval = repository.RequireApproval.ToString().ToLowerInvariant(),
                repository.ForgeId,
                repository.ForgeRemoteId,
                transaction.Now,
            });

    /// <summary>Saves the columns that are synchronised from the forge.</summary>
    public static Task<Repository> SaveFromForgeAsync(Transaction transaction, Repository repository) =>
        transaction.Db.QuerySingleAsync<Repository>(
            """
            UPDATE repositories
            SET group_id = @GroupId, org_id = @OrgId, full_name = @FullName, name_key = @key, visibility = @visibility,
              default_branch = @DefaultBranch, remote_url = @RemoteUrl, forge_name = @ForgeName, forge_url = @ForgeUrl,
              ssh_url = @SshUrl, is_private_on_forge = @IsPrivateOnForge
            WHERE id = @Id RETURNING *
            """,
            new
            {
                repository.Id,
                repository.GroupId,
                repository.OrgId,
                repository.FullName,
                key = Names.Key(repository.FullName),
                visibility = repository.Visibility.Name(),
                repository.DefaultBranch,
                repository.RemoteUrl,
                repository.ForgeName,
                repository.ForgeUrl,
                repository.SshUrl,
                repository.IsPrivateOnForge,
            });

    public static Task SaveSettingsAsync(Transaction transaction, Repository repository) => transaction.Db.ExecuteAsync(
        """
        UPDATE repositories
        SET config_file = @ConfigFile, default_branch = @DefaultBranch, timeout_minutes = @TimeoutMinutes,
          visibility = @visibility, allow_pr = @AllowPr, allow_deploy = @AllowDeploy, cancel_events = @CancelEvents,
          trust = @trust, plugin_settings = @format, secrets_for_forks = @SecretsForForks,
          require_approval = @approval, approval_allowed_users = @ApprovalAllowedUsers, netrc_trusted = @NetrcTrusted
        WHERE id = @Id
        """,
        new
        {
            repository.Id,
            repository.ConfigFile,
            repository.DefaultBranch,
            repository.TimeoutMinutes,
            visibility = repository.Visibility.Name(),
            repository.AllowPr,
            repository.AllowDeploy,
            repository.CancelEvents,
            trust = (int)repository.Trust,
            format = repository.PluginSettings.ToString().ToLowerInvariant(),
            repository.SecretsForForks,
            approval = repository.RequireApproval.ToString().ToLowerInvariant(),
            repository.ApprovalAllowedUsers,
            repository.NetrcTrusted,
        });

    public static async Task DeleteAsync(Transaction transaction, Caller caller, Repository repository)
    {
        // Wakes the agents that run the repository's workflows, so that they notice the deletion.
        await transaction.PublishAsync(new RepositoryRemoving(repository.Id, caller.Name));
        await transaction.Db.ExecuteAsync("DELETE FROM repositories WHERE id = @Id", new { repository.Id });
        await transaction.AuditAsync(caller.Name, "repository.remove", repository.FullName);
        transaction.Notify(Topic.Queue);
        transaction.Notify(Topic.Schedule);
    }
}
