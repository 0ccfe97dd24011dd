using Mynah.Server.Artifacts;
using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Forges;
using Mynah.Server.Forges.Hooks;
using Mynah.Server.Forges.Links;
using Mynah.Server.Git;
using Mynah.Server.Runs.Badges;

namespace Mynah.Server.Admin.Importing;

/// <summary>Imports the repositories with their ids, settings and members.</summary>
internal sealed class RepositoryImport(
    ImportContext import,
    ForgeImport forges,
    UserImport users,
    OrganisationImport organisations,
    IServiceProvider services)
{
    private const string NoId = "its id on the forge is not known; repair it in Woodpecker, and import again";

    private static readonly string[] Extensions =
        ["config_extension_endpoint", "registry_extension_endpoint", "secret_extension_endpoint"];

    private readonly Transaction _transaction = import.Transaction;

    /// <summary>The imported repositories, by their ids in Woodpecker.</summary>
    public Dictionary<long, Repository> All { get; } = [];

    public async Task RunAsync()
    {
        var (db, rows) = (_transaction.Db, await import.Source.AllAsync("repos"));
        var table = new Table("repositories", []);

        // A repository whose id is taken must not get an id that a later row needs.
        var lastId = rows.Select(row => row.Id).Append(await table.LastIdAsync(db) ?? 0).Max();
        await table.SetLastIdAsync(db, lastId);
        foreach (var row in rows)
        {
            if (await ImportAsync(row) is { } repository)
            {
                All[row.Id] = repository;
            }
        }

        await table.SetLastIdAsync(db, All.Values.Select(repository => repository.Id).Append(lastId).Max());
        await GrantRolesAsync();
    }

    private async Task<Repository?> ImportAsync(SourceRow row)
    {
        var (title, remoteId) = ($"repository {row.Text("full_name")}", row.Text("forge_remote_id"));
        var forge = forges.Of(row);
        if (forge is null || remoteId is "" or "0" || !remoteId.All(char.IsAsciiDigit))
        {
            import.LeaveOut(title, forge is null ? "its forge is left out" : NoId);
            return null;
        }

        var repository = await _transaction.Db.FindForgeRepositoryAsync(forge.Id, remoteId) is { } known
            ? import.Keep(Imported.Repositories, known)
            : await import.AddAsync(Imported.Repositories, title, $"{forge.Id} {remoteId}", () => AddAsync(row, forge));
        if (repository is not null && repository.Id != row.Id)
        {
            import.Remark(title, $"has the id {repository.Id} here, not {row.Id}, so change its badges and links");
        }

        if (repository is not null && repository.FullName != repository.ForgeName)
        {
            import.Remark(title, $"is {repository.FullName} here");
        }

        return repository;
    }

    private async Task<Repository> AddAsync(SourceRow row, Forge forge)
    {
        var fullName = row.Text("full_name");
        var found = new ForgeRepository(row.Text("forge_remote_id"), fullName)
        {
            Url = row.Url("forge_url"),
            CloneUrl = row.Text("clone"),
            SshUrl = row.Text("clone_ssh"),
            DefaultBranch = row.Text("branch"),
            IsPrivate = row.Flag("private"),
            Owners = (await organisations.WalkAsync(forge, fullName[..Math.Max(fullName.LastIndexOf('/'), 0)])).Owners,
        };
        var repository =
            await ForgePaths.AddAsync(_transaction, forge, found, services.GetRequiredService<ServerOptions>());
        if (await IsFreeAsync(row.Id))
        {
            await RepositoryWriter.ChangeIdAsync(_transaction, repository.Id, row.Id);
            repository = repository with { Id = row.Id };
        }

        repository = WithSettings(repository, row) with { IsActive = row.Flag("active") };
        await RepositoryWriter.SaveSettingsAsync(_transaction, repository);
        await RepositoryWriter.SetActiveAsync(_transaction, repository.Id, repository.IsActive);

        // Woodpecker shows every badge to anybody.
        await PublishedBadges.AddAsync(_transaction, repository.Id);
        var keeper = users.IdOf(row.Number("user_id"));
        await services.GetRequiredService<Webhooks>().LinkAsync(_transaction, repository, keeper);
        if (repository.IsActive)
        {
            await Inbox.ReceiveAsync(_transaction, repository, new ForgeEvent(found) { IsImport = true });
        }

        return repository;
    }

    /// <summary>
    /// Whether the id is unused. Files are named by id, and a deleted repository's files must not pass to another.
    /// </summary>
    private async Task<bool> IsFreeAsync(long id) =>
        id > 0
        && await _transaction.Db.FindRepositoryAsync(id) is null
        && !services.GetRequiredService<GitStore>().Of(id).Exists
        && await services.GetRequiredService<IBlobStore>().ListAsync($"{ArtifactStore.CacheRoot}{id}/", default) is [];

    /// <summary>Applies the settings one by one, so that an invalid setting does not discard the others.</summary>
    private Repository WithSettings(Repository repository, SourceRow row)
    {
        var (title, trusted) = ($"repository {repository.ForgeName}", row.Json("trusted"));
        RepositoryPatch[] patches =
        [
            new() { AllowPr = row.Flag("allow_pr"), AllowDeploy = row.Flag("allow_deploy") },
            new() { Visibility = Word<Visibility>(row, "visibility") },
            new() { RequireApproval = Word<ApprovalMode>(row, "require_approval") },
            new() { Trusted = new(trusted["network"].IsTrue, trusted["volumes"].IsTrue, trusted["security"].IsTrue) },
            new() { ConfigFile = row.Text("config_path") },
            new() { Timeout = row.Number("timeout") is > 0 and var minutes ? minutes : null },
            new() { CancelPreviousPipelineEvents = row.List("cancel_previous_pipeline_events") },
            new() { ApprovalAllowedUsers = row.List("approval_allowed_users") },
            new() { NetrcTrusted = row.List("netrc_trusted").FindAll(image => image.Length > 0) },
        ];
        foreach (var patch in patches)
        {
            try
            {
                repository = repository.With(patch);
            }
            catch (DomainException refusal)
            {
                import.LeaveOut($"a setting of {title}", refusal.Message);
            }
        }

        foreach (var extension in Extensions.Where(column => row.Text(column).Length > 0))
        {
            import.LeaveOut($"a setting of {title}", $"\"{extension}\" is not supported");
        }

        return repository;
    }

    /// <summary>Imports the roles of new accounts. They apply until the account is first synchronised.</summary>
    private async Task GrantRolesAsync()
    {
        foreach (var row in await import.Source.RowsAsync("SELECT * FROM perms"))
        {
            var role = row.Flag("admin") ? Role.Admin : row.Flag("push") ? Role.Write : Role.Read;
            if ((role > Role.Read || row.Flag("pull"))
                && users.NewAccounts.GetValueOrDefault(row.Number("user_id")) is { } account
                && All.GetValueOrDefault(row.Number("repo_id")) is { } repository
                && repository.ForgeId == account.ForgeId)
            {
                await ForgeGrants.GrantAsync(
                    _transaction,
                    account,
                    new ForgeGrant(ForgeGrant.InRepository, repository.ForgeRemoteId, role));
            }
        }

        foreach (var repository in All.Values)
        {
            await ForgeGrants.AddMembersAsync(_transaction, repository);
        }
    }

    private static T? Word<T>(SourceRow row, string column)
        where T : struct, Enum =>
        Enum.TryParse<T>(row.Text(column).Replace("_", ""), ignoreCase: true, out var value) && Enum.IsDefined(value)
            ? value
            : null;
}
