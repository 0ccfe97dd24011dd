using System.Net;
using System.Text;

namespace Mynah.Git;

/// <summary>What a server says that a repository has.</summary>
/// <param name="Refs">Branches and tags by their full names, each with the object that it leads to in the end.</param>
/// <param name="Head">The full name of its default branch, if it tells.</param>
/// <param name="KnownHosts">For SSH, the host keys that were taken.</param>
public sealed record RemoteListing(IReadOnlyDictionary<string, string> Refs, string? Head, string? KnownHosts);

/// <summary>
/// A repository on a network, and the terms on which it is reached. Git follows no redirect by itself: each is judged
/// like the first address, and gets the credentials only if it stays at the same origin.
/// </summary>
/// <param name="Url">Where it is.</param>
/// <param name="Access">For that origin.</param>
/// <param name="Hosts">Which hosts it may lead to.</param>
/// <param name="Scratch">A private folder, for the files that git reads keys from.</param>
public sealed record GitRemote(GitUrl Url, GitAccess Access, HostRules Hosts, string Scratch)
{
    private const int MaxRedirects = 5;

    private static readonly string[] PermanentErrors =
    [
        "could not read Username", "Authentication failed", "returned error: 401", "returned error: 403",
        "' not found", "Permission denied", "Host key verification failed", "certificate verification failed",
        "SSL certificate problem", "certificate subject name",
        "does not appear to be a git repository", "repository not exported",
    ];

    public TimeSpan TimeLimit { get; init; } = TimeSpan.FromMinutes(30);

    /// <summary>For one fetch, or one large file.</summary>
    public long MaxBytes { get; init; } = 2L << 30;

    /// <exception cref="GitException">It cannot be read.</exception>
    public Task<RemoteListing> ListAsync(CancellationToken cancel) => ConnectAsync(
        async (connection, limited) =>
        {
            string[] list = ["ls-remote", "--symref", "--", connection.Address, "HEAD", "refs/heads/*", "refs/tags/*"];
            var lines = await connection.Git(connection.Folder, list).ReadAsync(limited);
            return Read(lines) with { KnownHosts = connection.ReadKnownHosts() };
        },
        cancel);

    /// <exception cref="GitException">It cannot be fetched, or it passed a limit.</exception>
    public Task FetchAsync(
        BareRepository into,
        IReadOnlyList<string> options,
        IReadOnlyList<string> refspecs,
        CancellationToken cancel) => ConnectAsync(
        async (connection, limited) =>
        {
            string[] plain = ["--quiet", "--no-tags", "--no-recurse-submodules", "--no-write-fetch-head"];
            var git = connection.Git(into.Path, ["fetch", .. plain, .. options, "--", connection.Address, .. refspecs]);
            try
            {
                // Kept as a pack, all that arrives is one file, whose size the system watches.
                var watched = git with { Config = [.. git.Config, "fetch.unpackLimit=1"], MaxFileBytes = MaxBytes };
                return await watched.ReadAsync(limited);
            }
            catch (GitException) when (into.LargestUnfinishedPack >= MaxBytes)
            {
                throw GitException.Refusal($"the fetch from {Url} is larger than the limit of {MaxBytes} bytes");
            }
        },
        cancel);

    /// <summary>The text at a web address, which is fetched on this remote's terms.</summary>
    /// <exception cref="GitException">It cannot be had, or it is too long.</exception>
    public Task<string> ReadTextAsync(Uri address, int maxBytes, CancellationToken cancel) => WithTimeLimitAsync(
        async limited =>
        {
            using var web = new RemoteHttpClient(this);
            return Encoding.UTF8.GetString(await web.ReadAsync(new HttpCall(address), "the file", maxBytes, limited));
        },
        cancel);

    internal async Task<T> WithTimeLimitAsync<T>(Func<CancellationToken, Task<T>> work, CancellationToken cancel)
    {
        using var limited = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        limited.CancelAfter(TimeLimit);
        try
        {
            return await work(limited.Token);
        }
        catch (OperationCanceledException) when (limited.IsCancellationRequested && !cancel.IsCancellationRequested)
        {
            throw GitException.Refusal($"{Url} took longer than the limit of {TimeLimit.TotalSeconds:0} s");
        }
    }

    private Task<T> ConnectAsync<T>(Func<GitConnection, CancellationToken, Task<T>> use, CancellationToken cancel) =>
        WithTimeLimitAsync(
            async limited =>
            {
                var remote = this;
                for (var redirects = 0; redirects <= MaxRedirects; redirects++)
                {
                    try
                    {
                        using var connection = await GitConnection.OpenAsync(remote, limited);
                        return await use(connection, limited);
                    }
                    catch (GitException error) when (remote.Url.IsWeb && error.Message.Contains("returned error: 30"))
                    {
                        remote = await remote.FollowAsync(limited);
                    }
                    catch (GitException error) when (!error.IsRefusal && PermanentErrors.Any(error.Message.Contains))
                    {
                        throw GitException.Refusal(Explain(error.Message, remote.Url));
                    }
                }

                throw GitException.Refusal($"{Url} redirects more than {MaxRedirects} times");
            },
            cancel);

    private async Task<GitRemote> FollowAsync(CancellationToken cancel)
    {
        const string Ending = "/info/refs";

        using var web = new RemoteHttpClient(this);
        var start = new Uri($"{Url.ToString().TrimEnd('/')}{Ending}?service=git-upload-pack");
        using var reply = await web.SendOnceAsync(new HttpCall(start), cancel);
        var target = reply is { StatusCode: >= HttpStatusCode.Ambiguous, Headers.Location: { } location }
            ? new Uri(start, location).GetLeftPart(UriPartial.Path)
            : "";
        var url = target.EndsWith(Ending, StringComparison.Ordinal) ? GitUrl.TryParse(target[..^Ending.Length]) : null;
        if (url is not { IsWeb: true } || (Url.Scheme, url.Scheme) is ("https", "http"))
        {
            throw GitException.Refusal($"{Url} redirects to something that is not a repository on an equally safe URL");
        }

        return this with { Url = url, Access = url.Origin == Url.Origin ? Access : GitAccess.None };
    }

    private static string Explain(string message, GitUrl url) => message.Contains("could not read Username")
        ? $"{url} asks for credentials, and has none that it takes; or there is no such repository"
        : message;

    private static RemoteListing Read(string lines)
    {
        var refs = new Dictionary<string, string>(StringComparer.Ordinal);
        string? head = null;
        foreach (var line in lines.Split('\n'))
        {
            switch (line.Split(' ', '\t'))
            {
                case ["ref:", var target, "HEAD"]:
                    head = target;
                    break;

                // What an annotated tag leads to comes after the tag, and so replaces it.
                case [var id, var name] when name.Split('/') is ["refs", "heads" or "tags", _, ..]:
                    refs[name.EndsWith("^{}", StringComparison.Ordinal) ? name[..^"^{}".Length] : name] = id;
                    break;
            }
        }

        return new RemoteListing(refs, head, KnownHosts: null);
    }
}
