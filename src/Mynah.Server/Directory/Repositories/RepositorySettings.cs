using Mynah.Pipelines.Planning;
using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Groups;

namespace Mynah.Server.Directory.Repositories;

/// <summary>Changes a repository's row, with an audit entry for each change.</summary>
internal sealed class RepositorySettings(ServerOptions options)
{
    public async Task<Repository> ChangeAsync(
        Transaction transaction,
        Caller caller,
        Repository repository,
        RepositoryPatch patch)
    {
        var before = await transaction.Db.RereadAsync(repository);
        var after = before.With(patch);
        CheckRights(caller, before, after);
        await CheckNewClonePluginsAsync(transaction, caller, before, after);
        await RepositoryWriter.SaveSettingsAsync(transaction, after);
        await AuditAsync(transaction, caller, before, after);
        return after;
    }

    public static async Task<Repository> SwitchAsync(
        Transaction transaction,
        Caller caller,
        Repository repository,
        bool on)
    {
        var changed = await transaction.Db.ExecuteAsync(
            "UPDATE repositories SET is_active = @on WHERE id = @Id AND is_active <> @on",
            new { repository.Id, on });
        if (changed > 0)
        {
            var action = on ? "repository.activate" : "repository.deactivate";
            await transaction.AuditAsync(caller.Name, action, repository.FullName);
            transaction.Notify(Topic.Schedule);
            transaction.Notify(Topic.Remote);
        }

        return await transaction.Db.RereadAsync(repository);
    }

    /// <summary>Renames a repository, moves it to another existing group, or both.</summary>
    public static async Task MoveAsync(Transaction transaction, Caller caller, Repository repository, string to)
    {
        repository = await transaction.Db.RereadAsync(repository);
        if (repository.Source == SourceKind.Direct)
        {
            throw Errors.Invalid("direct runs stay with their user");
        }

        var slash = to.LastIndexOf('/');
        if (slash < 0)
        {
            throw Errors.Invalid("\"to\" must be the new full name, as GROUP/NAME");
        }

        var name = Names.Check(to[(slash + 1)..]);
        var target = await transaction.Db.LookUpGroupAsync(to[..slash]);
        var moved = repository with { FullName = $"{repository.Owner}/{name}" };
        if (target?.Id != repository.GroupId)
        {
            var move = await Relocation.CheckAsync(transaction, caller, repository.GroupId, target);
            await move.StripAsync(transaction, caller, repository);
            moved = repository with
            {
                GroupId = move.To.Id,
                OrgId = move.OrgId,
                FullName = $"{move.To.Path}/{name}",
                Visibility = move.Limit(repository.Visibility),
            };
        }

        await transaction.Db.ExecuteAsync(
            """
            UPDATE repositories
            SET group_id = @GroupId, org_id = @OrgId, full_name = @FullName, name_key = @key, visibility = @visible
            WHERE id = @Id
            """,
            new
            {
                moved.Id,
                moved.GroupId,
                moved.OrgId,
                moved.FullName,
                key = Names.Key(moved.FullName),
                visible = moved.Visibility.Name(),
            });
        await new Changes()
            .Add("full_name", repository.FullName, moved.FullName)
            .Add("visibility", repository.Visibility, moved.Visibility)
            .AuditAsync(transaction, caller, "repository.move", repository.FullName);
    }

    /// <summary>Checks only the values that changed, since a form also sends back unchanged values.</summary>
    private void CheckRights(Caller caller, Repository before, Repository after)
    {
        if (caller.IsAdmin)
        {
            return;
        }

        if (after.Trust != before.Trust)
        {
            throw Errors.Forbidden("only an administrator of the server may change trust");
        }

        var most = (long)options.MaxTimeout.TotalMinutes;
        if (after.TimeoutMinutes != before.TimeoutMinutes && after.TimeoutMinutes > most)
        {
            throw Errors.Forbidden($"only an administrator of the server may set a timeout above {most} minutes");
        }
    }

    /// <summary>
    /// Listed plugins get the keeper's forge token, so other users could steal it by adding an image.
    /// </summary>
    private static async Task CheckNewClonePluginsAsync(
        Transaction transaction,
        Caller caller,
        Repository before,
        Repository after)
    {
        var added = after.TrustedClonePlugins.Except(before.TrustedClonePlugins);
        if (caller.IsAdmin || before.ForgeId is null || !added.Any())
        {
            return;
        }

        var keeper = await transaction.Db.ExecuteScalarAsync<long?>(
            "SELECT keeper_id FROM forge_links WHERE repository_id = @Id",
            new { before.Id });
        if (keeper != caller.UserId)
        {
            throw Errors.Forbidden(
                "only the repository's keeper or an administrator of the server may add to \"netrc_trusted\", because "
                + "those plugins get the keeper's token");
        }
    }

    private static async Task AuditAsync(Transaction transaction, Caller caller, Repository before, Repository after)
    {
        await new Changes()
            .Add("network", before.Trust.HasFlag(Trust.Network), after.Trust.HasFlag(Trust.Network))
            .Add("volumes", before.Trust.HasFlag(Trust.Volumes), after.Trust.HasFlag(Trust.Volumes))
            .Add("security", before.Trust.HasFlag(Trust.Security), after.Trust.HasFlag(Trust.Security))
            .Add("netrc_trusted", before.NetrcTrusted, after.NetrcTrusted)
            .AuditAsync(transaction, caller, "repository.trust", before.FullName);
        await new Changes()
            .Add("config_file", before.ConfigFile, after.ConfigFile)
            .Add("default_branch", before.DefaultBranch, after.DefaultBranch)
            .Add("timeout", before.TimeoutMinutes, after.TimeoutMinutes)
            .Add("visibility", before.Visibility, after.Visibility)
            .Add("allow_pr", before.AllowPr, after.AllowPr)
            .Add("allow_deploy", before.AllowDeploy, after.AllowDeploy)
            .Add("cancel_previous_pipeline_events", before.CancelEvents, after.CancelEvents)
            .Add("plugin_settings", before.PluginSettings, after.PluginSettings)
            .Add("secrets_for_forks", before.SecretsForForks, after.SecretsForForks)
            .Add("require_approval", before.RequireApproval, after.RequireApproval)
            .Add("approval_allowed_users", before.ApprovalAllowedUsers, after.ApprovalAllowedUsers)
            .AuditAsync(transaction, caller, "repository.update", before.FullName);
    }
}
