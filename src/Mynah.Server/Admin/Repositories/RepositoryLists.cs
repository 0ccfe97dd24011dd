using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Groups;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Forges.Links;
using Mynah.Server.Runs.History;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Admin.Repositories;

/// <summary>Lists repositories by name, leaving out the repositories of direct runs.</summary>
internal sealed class RepositoryLists(Database database, ForgeRepositories forges, Site site)
{
    private const int MaxSearchLength = 200;
    private const int RecentResults = 15;

    /// <summary>
    /// Returns everything if no page is requested, as Woodpecker's clients expect. With "all", the list includes the
    /// forge's repositories that the caller could activate.
    /// </summary>
    public async Task<List<RepositoryInfo>> OfCallerAsync(
        Caller caller,
        Page page,
        bool? all,
        string? name,
        string? search,
        long? forge_id,
        CancellationToken cancel)
    {
        var filter = new Filter(OnlyActive: all != true, Name: name ?? "", Search: search ?? "");
        var others = all == true && !page.IsAsked ? await forges.CandidatesAsync(caller, forge_id, cancel) : [];
        var known = await ListAsync(caller, filter, page.IsAsked ? page : Page.Everything);
        var both = known.Concat(others.Where(filter.Admits));
        return others.Count == 0 ? known : [.. both.OrderBy(one => Names.Key(one.FullName), StringComparer.Ordinal)];
    }

    public Task<List<RepositoryInfo>> OfServerAsync(Caller caller, Page page, bool? active, string? search) =>
        ListAsync(caller, new Filter(OnlyActive: active == true, Search: search ?? ""), page);

    public Task<List<RepositoryInfo>> OfGroupAsync(Caller caller, Group group, Page page) =>
        ListAsync(caller, new Filter(GroupId: group.Id), page);

    private Task<List<RepositoryInfo>> ListAsync(Caller caller, Filter filter, Page page) =>
        database.ReadAsync(async db =>
        {
            var list = new List<RepositoryInfo>();
            foreach (var repository in await FindAsync(db, caller, filter, page))
            {
                var last = await db.QueryFirstOrDefaultAsync<Pipeline>(
                    "SELECT * FROM pipelines WHERE repository_id = @Id ORDER BY number DESC LIMIT 1",
                    new { repository.Id });
                var recent = await db.ResultsAsync(repository.Id, branch: "", RecentResults);
                list.Add(repository.ToInfo(site) with { LastPipeline = last?.ToInfo(), RecentResults = recent });
            }

            return list;
        });

    private static Task<IEnumerable<Repository>> FindAsync(DbConnection db, Caller caller, Filter filter, Page page) =>
        db.QueryAsync<Repository>(
            AccessQueries.With + """
                SELECT * FROM repositories
                WHERE id IN (SELECT id FROM readable) AND source <> 'direct' AND (is_active OR NOT @OnlyActive)
                  AND (@GroupId = 0 OR group_id = @GroupId)
                  AND '/' || name_key LIKE @ending ESCAPE '!' AND name_key LIKE @part ESCAPE '!'
                ORDER BY name_key LIMIT @Limit OFFSET @Offset
                """,
            new
            {
                caller.UserId,
                caller.IsAdmin,
                filter.OnlyActive,
                filter.GroupId,
                ending = filter.Name.Length == 0 ? "%" : $"%/{Literally("name", filter.Name)}",
                part = $"%{Literally("search", filter.Search)}%",
                page.Limit,
                page.Offset,
            });

    private static string Literally(string member, string text) =>
        Names.Key(Texts.Line(member, text, MaxSearchLength)).Replace("!", "!!").Replace("%", "!%").Replace("_", "!_");

    /// <param name="OnlyActive">Leaves out inactive repositories.</param>
    /// <param name="GroupId">The repository's parent group; 0 for any.</param>
    /// <param name="Name">The exact name, with or without the group's path.</param>
    /// <param name="Search">A substring of the full name.</param>
    private sealed record Filter(bool OnlyActive = false, long GroupId = 0, string Name = "", string Search = "")
    {
        public bool Admits(RepositoryInfo one) => one.FullName.Contains(Search, StringComparison.OrdinalIgnoreCase)
            && (Name.Length == 0 || $"/{one.FullName}".EndsWith($"/{Name}", StringComparison.OrdinalIgnoreCase));
    }
}
