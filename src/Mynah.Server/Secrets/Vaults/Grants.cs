using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Groups;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Secrets.Levels;

namespace Mynah.Server.Secrets.Vaults;

/// <summary>A grant, with the path of the group or repository that it applies to.</summary>
internal sealed record GrantRow(
    long? GroupId,
    long? RepositoryId,
    string? Owner,
    string Path,
    string Events,
    string Images);

/// <summary>Reads and replaces the paths that an integration allows.</summary>
internal static class Grants
{
    private const int MaxPerIntegration = 1000;

    private static readonly string[] UsualEvents =
        [.. Enum.GetValues<EventKind>().Where(kind => !kind.IsAboutPullRequest()).Select(kind => kind.Name())];

    public static async Task<List<VaultGrant>> GrantsOfAsync(DbConnection db, long integration)
    {
        var rows = await db.QueryAsync<GrantRow>(
            """
            SELECT g.group_id, g.repository_id, COALESCE(r.full_name, p.path) AS owner, g.path, g.events, g.images
            FROM integration_grants g
            LEFT JOIN repositories r ON r.id = g.repository_id
            LEFT JOIN project_groups p ON p.id = g.group_id
            WHERE g.integration_id = @integration ORDER BY g.id
            """,
            new { integration });
        return
        [
            .. rows.Select(row => new VaultGrant
            {
                Global = row is { GroupId: null, RepositoryId: null } ? true : null,
                GroupId = row.GroupId,
                RepoId = row.RepositoryId,
                Owner = row.Owner,
                Path = row.Path,
                Events = Filters.Split(row.Events),
                Images = Filters.Split(row.Images),
            }),
        ];
    }

    public static async Task ReplaceGrantsAsync(
        this Transaction transaction,
        long integration,
        IReadOnlyList<VaultGrant?> grants)
    {
        if (grants.Count > MaxPerIntegration)
        {
            throw Errors.Unprocessable($"grants: there are more than the limit of {MaxPerIntegration}");
        }

        await transaction.Db.ExecuteAsync(
            "DELETE FROM integration_grants WHERE integration_id = @integration",
            new { integration });
        foreach (var (index, grant) in grants.Index())
        {
            await AddAsync(transaction.Db, integration, grant ?? new(), $"grants[{index}]");
        }
    }

    private static async Task AddAsync(DbConnection db, long integration, VaultGrant grant, string place)
    {
        var scope = await ScopeOfAsync(db, grant, place);
        var path = grant.Path is Grant.WholeMount
            ? grant.Path
            : VaultPlace.ParsePath(grant.Path ?? "").OrRefuse($"{place}.path");
        var events = grant.Events is []
            ? throw Errors.Unprocessable($"{place}.events: name at least one, or leave it out")
            : Filters.CheckEvents(grant.Events ?? UsualEvents);
        var images = Filters.CheckImages(grant.Images ?? []);
        await db.ExecuteAsync(
            """
            INSERT INTO integration_grants (integration_id, scope_key, group_id, repository_id, path, events, images)
            VALUES (@integration, @Key, @GroupId, @RepositoryId, @path, @events, @images)
            """,
            new { integration, scope.Key, scope.GroupId, scope.RepositoryId, path, events, images });
    }

    /// <summary>A global grant must be explicit, so a misspelt member cannot open a path to everybody.</summary>
    private static async Task<Scope> ScopeOfAsync(DbConnection db, VaultGrant grant, string place) =>
        (grant.Global == true, grant.GroupId, grant.RepoId) switch
        {
            (true, null, null) => Scope.Global,
            (false, { } id, null) => Scope.Of(
                await db.FindGroupAsync(id) ?? throw Errors.Unprocessable($"{place}: there is no group {id}")),
            (false, null, { } id) => Scope.Of(
                await db.FindRepositoryAsync(id)
                    ?? throw Errors.Unprocessable($"{place}: there is no repository {id}")),
            _ => throw Errors.Unprocessable($"{place}: give exactly one of \"global\", \"group_id\" and \"repo_id\""),
        };
}
