using System.Buffers;
using System.Collections.Concurrent;
using Mynah.Pipelines.Triggers;

namespace Mynah.Server.Git;

/// <summary>A branch or a tag by its full name, and the object that it leads to in the end.</summary>
internal sealed record Tip(string Name, string Id, bool IsCommit);

/// <summary>The bare repositories on the server: those hosted here, and mirrors of the others.</summary>
internal sealed class GitStore(DataFolder folder)
{
    /// <summary>Each commit that a pipeline built has a ref here, so that a force-push cannot take it away.</summary>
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

    /// <summary>Notes that it may need repacking.</summary>
    public void MarkWritten(long repository) => _written[repository] = true;

    /// <summary>Returns the repositories that were written to since the last call.</summary>
    public List<long> TakeWritten() => [.. _written.Keys.Where(repository => _written.TryRemove(repository, out _))];

    /// <summary>Its branches and tags by their full names, each with the commit that it leads to.</summary>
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
                // The format looks through only one tag, and this is a tag of a tag.
                id = await Git(repository, "rev-parse", id + "^{}").ReadAsync(cancel);
                type = await Git(repository, "cat-file", "-t", id).ReadAsync(cancel);
            }

            tips.Add(new Tip(fields[0], id, type == "commit"));
        }

        // Names that are not UTF-8 can come out alike.
        return [.. tips.DistinctBy(tip => tip.Name)];
    }

    /// <summary>The commit that a full ref or a hash names, as if it was pushed to a ref; null if none.</summary>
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
    /// The caller holds the repository lock. Git is not cancelled, since a killed git leaves its lock file.
    /// </summary>
    public Task PinAsync(long repository, string commit, CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        MarkWritten(repository);
        return Git(repository, "update-ref", Pins + commit, commit).ReadAsync(CancellationToken.None);
    }

    /// <summary>Git reads much into a revision, such as "main~2" or ":/text"; a name holds none of that.</summary>
    private static bool IsName(string revision) => revision.StartsWith("refs/", StringComparison.Ordinal)
        ? !revision.AsSpan().ContainsAny(Operators) && !revision.Contains("..") && !revision.Contains("@{")
        : revision.Length > 0 && revision.All(char.IsAsciiHexDigit);
}
