using System.Buffers;
using System.Globalization;
using Mynah.Pipelines.Triggers;
using Mynah.Server.Hosting;

namespace Mynah.Server.Git;

/// <summary>The bare repositories on the server: those hosted here, and mirrors of the others.</summary>
internal sealed class GitStore(DataFolder folder)
{
    /// <summary>Each commit that a pipeline built has a ref here, so that a force-push cannot take it away.</summary>
    public const string Pins = "refs/mynah/";

    private static readonly SearchValues<char> Operators = SearchValues.Create("~^:?*[\\ \0");

    private readonly Lock _lock = new();
    private readonly Dictionary<long, SemaphoreSlim> _turns = [];

    public string PathOf(long repository) => Path.Combine(folder.Repositories, $"{repository}.git");

    public GitProcess Git(long repository, params string[] arguments) => new(PathOf(repository), arguments);

    /// <summary>One at a time may move a repository's refs or number its pipelines. Dispose it to let the next.</summary>
    public async Task<IDisposable> TakeTurnAsync(long repository, CancellationToken cancel)
    {
        SemaphoreSlim? turn;
        lock (_lock)
        {
            if (!_turns.TryGetValue(repository, out turn))
            {
                _turns[repository] = turn = new SemaphoreSlim(1);
            }
        }

        await turn.WaitAsync(cancel);
        return new Turn(turn);
    }

    /// <summary>Makes it, empty, unless it is there. It appears whole or not at all.</summary>
    public async Task EnsureAsync(long repository, CancellationToken cancel)
    {
        var path = PathOf(repository);
        if (Directory.Exists(path))
        {
            return;
        }

        var draft = Directory.CreateDirectory(Path.Combine(folder.Scratch, Guid.NewGuid().ToString("N"))).FullName;
        await new GitProcess(draft, ["init", "--quiet", "--bare", "--template=", "--initial-branch=main"]).ReadAsync(cancel);
        Directory.CreateDirectory(folder.Repositories);
        try
        {
            Directory.Move(draft, path);
        }
        catch (IOException) when (Directory.Exists(path))
        {
            Directory.Delete(draft, recursive: true);
        }
    }

    public void Delete(long repository)
    {
        if (Directory.Exists(PathOf(repository)))
        {
            Directory.Delete(PathOf(repository), recursive: true);
        }
    }

    /// <summary>Its branches and tags by their full names, each with the commit that it leads to.</summary>
    public async Task<Dictionary<string, string>> RefsAsync(long repository, CancellationToken cancel)
    {
        if (!Directory.Exists(PathOf(repository)))
        {
            return [];
        }

        const string Format = "--format=%(refname) %(objecttype) %(objectname) %(*objecttype) %(*objectname)";
        var refs = new Dictionary<string, string>(StringComparer.Ordinal);
        var lines = await Git(repository, "for-each-ref", Format, "refs/heads", "refs/tags").ReadAsync(cancel);
        foreach (var fields in lines.Split('\n').Select(line => line.Split(' ')))
        {
            if (fields is [_, "commit", ..] or [_, "tag", _, "commit", _])
            {
                refs.TryAdd(fields[0], fields[1] == "commit" ? fields[2] : fields[4]);
            }
        }

        return refs;
    }

    /// <summary>The commit that a full ref or a hash names, as if it had been pushed to a ref; null if there is none.</summary>
    public async Task<Commit?> FindCommitAsync(long repository, string revision, string asRef, CancellationToken cancel)
    {
        const int LongestMessage = 32 * 1024;

        // Git reads much into a revision, such as "main~2" or ":/text"; a name holds none of that.
        var isName = revision.All(char.IsAsciiHexDigit)
            || (revision.StartsWith("refs/", StringComparison.Ordinal)
                && !revision.AsSpan().ContainsAny(Operators) && !revision.Contains("..") && !revision.Contains("@{"));
        string[] show = ["log", "-1", "--format=%H%x00%an%x00%ae%x00%ct%x00%B", "--end-of-options", revision + "^{commit}", "--"];
        var found = isName && Directory.Exists(PathOf(repository)) ? await Git(repository, show).TryReadAsync(cancel) : null;
        if (found?.Split('\0', 5) is not [var sha, var author, var email, var time, var message])
        {
            return null;
        }

        return new Commit(sha, asRef)
        {
            Branch = asRef.StartsWith(Commit.BranchPrefix, StringComparison.Ordinal) ? asRef[Commit.BranchPrefix.Length..] : "",
            Author = Cut(author, 256),
            AuthorEmail = Cut(email, 256),
            Message = Cut(message.TrimEnd(), LongestMessage),
            Time = uint.TryParse(time, CultureInfo.InvariantCulture, out var seconds) ? DateTimeOffset.FromUnixTimeSeconds(seconds) : null,
        };
    }

    public Task PinAsync(long repository, string commit, CancellationToken cancel) =>
        Git(repository, "update-ref", Pins + commit, commit).ReadAsync(cancel);

    private static string Cut(string text, int length) =>
        text.Length <= length ? text : text[..(char.IsHighSurrogate(text[length - 1]) ? length - 1 : length)];

    private sealed class Turn(SemaphoreSlim turn) : IDisposable
    {
        public void Dispose() => turn.Release();
    }
}
