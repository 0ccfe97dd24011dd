using Mynah.Pipelines.Triggers;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Runs.Badges;

/// <summary>Selects the pipelines that a badge reports on.</summary>
/// <param name="Branch">Empty for any branch.</param>
/// <param name="Events">Empty for any event.</param>
internal sealed record BadgeFilter(string Branch, IReadOnlyList<EventKind> Events)
{
    public static BadgeFilter Parse(string? branch, string? events) => new(
        branch ?? "",
        [
            .. (events ?? "").Split(',', StringSplitOptions.RemoveEmptyEntries).Select(name => EventKinds.Parse(name)
                ?? throw Errors.Invalid($"\"events\" takes {string.Join(", ", EventKinds.Names)}")),
        ]);

    /// <summary>Defaults to pushes to the default branch. A tag or release filter gets no default branch.</summary>
    public BadgeFilter OrPushesTo(string defaultBranch)
    {
        var events = Events.Count > 0 ? Events : [EventKind.Push];
        var isForTags = events.All(kind => kind is EventKind.Tag or EventKind.Release);
        return new BadgeFilter(Branch.Length > 0 || isForTags ? Branch : defaultBranch, events);
    }

    /// <summary>Returns the newest match, skipping pipelines that wait for approval and so have no result.</summary>
    public async Task<Pipeline?> NewestAsync(DbConnection db, long repository, bool mustHaveEnded = false)
    {
        var search = new PipelineSearch(repository)
        {
            Branch = Branch,
            Events = Events.Count > 0 ? Events : null,
            SkipsBlocked = true,
            MustHaveEnded = mustHaveEnded,
        };
        return (await search.FindAsync(db, new Page(Limit: 1, Offset: 0))).FirstOrDefault();
    }
}
