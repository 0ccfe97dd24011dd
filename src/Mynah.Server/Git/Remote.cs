namespace Mynah.Server.Git;

/// <summary>A row of <c>remotes</c>, with its repository's URL.</summary>
internal sealed record Remote
{
    public long RepositoryId { get; init; }

    /// <summary>The URL holds no credentials.</summary>
    public string RemoteUrl { get; init; } = "";

    /// <summary>The polling interval; 0 to fetch only when the webhook is called.</summary>
    public int PollSeconds { get; init; }

    /// <summary>Whether an administrator set the URL, which may then point to a private network.</summary>
    public bool IsVouchedFor { get; init; }

    public byte[] SealedAccess { get; init; } = [];

    public byte[] SealedHook { get; init; } = [];

    public long Pokes { get; init; }

    /// <summary>When the next fetch is due; null if none is scheduled.</summary>
    public long? Due { get; init; }

    public int Failures { get; init; }

    public long? LastFetched { get; init; }

    public string LastError { get; init; } = "";
}

internal static class RemoteQueries
{
    public static Task<Remote?> FindRemoteAsync(this DbConnection db, long repository) =>
        db.QuerySingleOrDefaultAsync<Remote>(
            """
            SELECT remotes.*, remote_url FROM remotes JOIN repositories ON repositories.id = repository_id
            WHERE repository_id = @repository
            """,
            new { repository });
}
