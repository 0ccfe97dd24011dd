using Mynah.Pipelines.Triggers;
using Mynah.Server.Directory.Access;

namespace Mynah.Server.Runs.Pipelines;

/// <summary>
/// Finds a repository's pipelines, newest first. The query has only the requested conditions, and each "or" is a
/// separate subquery, because a database uses no index for <c>@value = '' OR column = @value</c>.
/// </summary>
internal sealed record PipelineSearch(long Repository)
{
    public string Branch { get; init; } = "";

    public string Status { get; init; } = "";

    /// <summary>Null for all events.</summary>
    public IReadOnlyList<EventKind>? Events { get; init; }

    /// <summary>The commit's author, or the user who started the pipeline.</summary>
    public string Author { get; init; } = "";

    public string RefPart { get; init; } = "";

    public long After { get; init; } = long.MinValue;

    public long Before { get; init; } = long.MaxValue;

    public bool SkipsBlocked { get; init; }

    public bool MustHaveEnded { get; init; }

    public async Task<IEnumerable<Pipeline>> FindAsync(DbConnection db, Page page)
    {
        const string OfPage = "ORDER BY number DESC LIMIT @Limit OFFSET @Offset";
        const string UpToPage = "ORDER BY number DESC LIMIT @reach";
        var ways = Ways().Select(way => $"SELECT number FROM pipelines WHERE {way}").ToList();
        if (ways.Count == 0)
        {
            return [];
        }

        var numbers = ways is [var only]
            ? only
            : string.Join(" UNION ", ways.Select(way => $"SELECT * FROM ({way} {UpToPage}) way"));
        var sql = $"""
            SELECT * FROM pipelines WHERE repository_id = @Repository AND number IN ({numbers} {OfPage})
            ORDER BY number DESC
            """;
        var reach = page.Offset + page.Limit;
        return await db.QueryAsync<Pipeline>(
            sql,
            new { Repository, Branch, Status, Author, RefPart, After, Before, page.Limit, page.Offset, reach });
    }

    /// <summary>Returns alternative SQL conditions; a pipeline must match one. They contain no user input.</summary>
    private IEnumerable<string> Ways()
    {
        // A branch or an author is more selective than a status or an event. SQLite cannot know that without
        // statistics, so "|| ''" keeps it from using the status and event indexes.
        var hide = Branch.Length + Author.Length > 0 ? " || ''" : "";
        var shared = "repository_id = @Repository"
            + (Branch.Length > 0 ? " AND branch = @Branch" : "")
            + (Status.Length > 0 ? $" AND status{hide} = @Status" : "")
            + (RefPart.Length > 0 ? " AND REPLACE(ref, @RefPart, '') <> ref" : "")
            + (After > long.MinValue || Before < long.MaxValue ? " AND created > @After AND created < @Before" : "")
            + (SkipsBlocked ? " AND status <> 'blocked'" : "")
            + (MustHaveEnded ? " AND finished IS NOT NULL" : "");
        var events = Events?.Distinct().Select(kind => $" AND event{hide} = '{kind.Name()}'") ?? [""];

        // An author's name may be longer than PostgreSQL can index.
        string[] people = Author.Length > 0
            ? [" AND SUBSTR(author, 1, 100) = SUBSTR(@Author, 1, 100) AND author = @Author", " AND sender = @Author"]
            : [""];
        return events.SelectMany(kind => people.Select(person => shared + kind + person));
    }
}
