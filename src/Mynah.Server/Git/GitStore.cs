using System.Buffers;
using System.Collections.Concurrent;
using Mynah.Pipelines.Triggers;

namespace Mynah.Server.Git;

/// <summary>A branch or a tag by its full name, and the object that it finally resolves to.</summary>
internal sealed record Tip(string Name, string Id, bool IsCommit);

/// <summary>The server's bare repositories, both hosted and mirrored.</summary>
internal sealed class GitStore(DataFolder folder)
{
    /// <summary>Each built commit has a ref under this prefix, so that it survives a force-push.</summary>
    public const string Pins = "refs/mynah/";

    private const int MaxMessageLength = 32 * 1024;
    private const int MaxNameLength = 256;

    private static readonly SearchValues<char> Operators = SearchValues.Create("~^:?*[\\ \0");

    private readonly RepositoryLock _refLock = new(folder, "turn");
    private readonly RepositoryLock _maintenanceLock = new(folder, "upkeep");
    private readonly ConcurrentDictionary<long, bool> _written = new();

    public string PathOf(long repository) => Path.Combine(folder.Repositories, $"{repository}.git");

    public BareRepository Of(long repository) => new(PathOf(repository));

    public GitProcess Git(long repository, params string[] arguments) => Of(repository).Git(arguments);

    /// <summary>Takes the repository lock, which is needed to move refs or to number pipelines.</summary>
    public Task<IDisposable> LockAsync(long repository, CancellationToken cancel) =>
        _refLock.TakeAsync(repository, cancel);

    /// <summary>
    /// Takes the maintenance lock, which is needed to fetch or repack. That can take minutes, so it is separate from
    /// the repository lock. Take this lock first if both are needed.
    /// </summary>
    public Task<IDisposable> LockMaintenanceAsync(long repository, CancellationToken cancel) =>
        _maintenanceLock.TakeAsync(repository, cancel);

    public Task EnsureAsync(long repository, CancellationToken cancel) => Of(repository).EnsureAsync("sha1", cancel);

    public void Delete(long repository) => Of(repository).Delete();

    /// <summary>Records that the repository may need repacking.</summary>
    public void MarkWritten(long repository) => _written[repository] = true;

    /// <summary>Returns the repositories that were written to since the last call.</summary>
    public List<long> TakeWritten() => [.. _written.Keys.Where(repository => _written.TryRemove(repository, out _))];

    /// <summary>Returns the commit of each branch and tag, by full ref name.</summary>
    public async Task<Dictionary<string, string>> RefsAsync(long repository, CancellationToken cancel) =>
        (await TipsAsync(repository, cancel))
        .Where(tip => tip.IsCommit)
        .ToDictionary(tip => tip.Name, tip => tip.Id, StringComparer.Ordinal);

    public async Task<List<Tip>> TipsAsync(long repository, CancellationToken cancel)
    {
        const string Format = "--format=%(refname) %(objecttype) %(objectname) %(*objecttype) %(*objectname)";

        if (!Of(repository).Exists)
        {
            return [];
        }

        var tips = new List<Tip>();
        var lines = await Git(repository, "for-each-ref", Format, "refs/heads", "refs/tags").ReadAsync(cancel);
        foreach (var line in lines.Split('\n', StringSplitOptions.RemoveEmptyEntries))
        {
            var fields = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
            var (type, id) = (fields[^2], fields[^1]);
            if (type == "tag")
            {
                // The format dereferences only one level, and this is a tag of a tag.
                id = await Git(repository, "rev-parse", id + "^{}").ReadAsync(cancel);
                type = await Git(repository, "cat-file", "-t", id).ReadAsync(cancel);
            }

            tips.Add(new Tip(fields[0], id, type == "commit"));
        }

        // Distinct names that are not valid UTF-8 can decode to the same string.
        return [.. tips.DistinctBy(tip => tip.Name)];
    }

    /// <summary>
    /// Returns the commit for a full ref or a hash, as if pushed to <c>asRef</c>, or null if not found.
    /// </summary>
    public async Task<Commit?> FindCommitAsync(long repository, string revision, string asRef, CancellationToken cancel)
    {
        if (!IsName(revision) || !Of(repository).Exists)
        {
            return null;
        }

        const string Format = "--format=%H%x00%an%x00%ae%x00%ct%x00%B";
        var found = await Git(repository, "log", "-1", Format, "--end-of-options", revision + "^{commit}", "--")
            .TryReadAsync(cancel);
        if (found?.Split('\0', 5) is not [var sha, var author, var email, var time, var message])
        {
            return null;
        }

        var isBranch = asRef.StartsWith(Commit.BranchPrefix, StringComparison.Ordinal);
        var hasTime = uint.TryParse(time, CultureInfo.InvariantCulture, out var seconds);
        return new Commit(sha, asRef)
        {
            Branch = isBranch ? asRef[Commit.BranchPrefix.Length..] : "",
            Author = Texts.Cut(author, MaxNameLength),
            AuthorEmail = Texts.Cut(email, MaxNameLength),
            Message = Texts.Cut(message.TrimEnd(), MaxMessageLength),
            Time = hasTime ? DateTimeOffset.FromUnixTimeSeconds(seconds) : null,
        };
    }

    /// <summary>
    /// Adds a ref that keeps the commit. The caller must hold the repository lock. Git is not cancelled, since a killed
    /// git leaves its lock file behind.
    /// </summary>
    public Task PinAsync(long repository, string commit, CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        MarkWritten(repository);
        return Git(repository, "update-ref", Pins + commit, commit).ReadAsync(CancellationToken.None);
    }

    /// <summary>Whether a revision is a plain ref or hash, without syntax such as "main~2" or ":/text".</summary>
    private static bool IsName(string revision) => revision.StartsWith("refs/", StringComparison.Ordinal)
        ? !revision.AsSpan().ContainsAny(Operators) && !revision.Contains("..") && !revision.Contains("@{")
        : revision.Length > 0 && revision.All(char.IsAsciiHexDigit);
}
