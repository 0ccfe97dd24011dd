using System.Net;
using System.Text;

namespace Mynah.Git;

/// <summary>The refs that a remote advertises.</summary>
/// <param name="Refs">Maps the full names of branches and tags to their peeled object ids.</param>
/// <param name="Head">The full name of the default branch, if advertised.</param>
/// <param name="KnownHosts">For SSH, the accepted host keys.</param>
public sealed record RemoteListing(IReadOnlyDictionary<string, string> Refs, string? Head, string? KnownHosts);

/// <summary>
/// A remote repository, with its credentials and host rules. Git does not follow redirects itself: this class validates
/// each redirect like the first URL, and keeps the credentials only for the same origin.
/// </summary>
/// <param name="Url">The repository's URL.</param>
/// <param name="Access">The credentials for the URL's origin.</param>
/// <param name="Hosts">The hosts that the URL and its redirects may point to.</param>
/// <param name="Scratch">A private folder for key files.</param>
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

    /// <summary>The size limit for one fetch or one LFS file.</summary>
    public long MaxBytes { get; init; } = 2L << 30;

    /// <exception cref="GitException">The remote cannot be read.</exception>
    public Task<RemoteListing> ListAsync(CancellationToken cancel) => ConnectAsync(
        async (connection, limited) =>
        {
            string[] list = ["ls-remote", "--symref", "--", connection.Address, "HEAD", "refs/heads/*", "refs/tags/*"];
            var lines = await connection.Git(connection.Folder, list).ReadAsync(limited);
            return Read(lines) with { KnownHosts = connection.ReadKnownHosts() };
        },
        cancel);

    /// <exception cref="GitException">The fetch failed or exceeded a limit.</exception>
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
                // Keeping the objects packed puts the whole fetch in one file, so the file size limit covers it.
                var watched = git with { Config = [.. git.Config, "fetch.unpackLimit=1"], MaxFileBytes = MaxBytes };
                return await watched.ReadAsync(limited);
            }
            catch (GitException) when (into.LargestUnfinishedPack >= MaxBytes)
            {
                throw GitException.Refusal($"the fetch from {Url} is larger than the limit of {MaxBytes} bytes");
            }
        },
        cancel);

    /// <summary>Downloads a text file with this remote's credentials and host rules.</summary>
    /// <exception cref="GitException">The download failed or is too large.</exception>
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

                // An annotated tag's peeled line follows the tag's own line, and overwrites it.
                case [var id, var name] when name.Split('/') is ["refs", "heads" or "tags", _, ..]:
                    refs[name.EndsWith("^{}", StringComparison.Ordinal) ? name[..^"^{}".Length] : name] = id;
                    break;
            }
        }

        return new RemoteListing(refs, head, KnownHosts: null);
    }
}
