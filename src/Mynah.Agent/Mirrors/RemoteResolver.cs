using Mynah.Agent.Connection;
using Mynah.Git;
using Mynah.Protocol.Agents;
using Mynah.Runner.Git;

namespace Mynah.Agent.Mirrors;

/// <summary>A repository that a clone fetches from, with its credentials.</summary>
/// <param name="Url">The URL from the config or from a submodule.</param>
/// <param name="Create">Called for each attempt, because the agent may have switched servers.</param>
/// <param name="Identity">
/// The mirror's cache key: everything that affects what the remote returns. A clone therefore never finds objects that
/// it could not have fetched, or that were fetched with weaker checks than its own.
/// </param>
internal sealed record ResolvedRemote(GitUrl Url, Func<GitRemote> Create, IReadOnlyList<string> Identity)
{
    public bool IsServer { get; init; }

    /// <summary>Whether access must be checked on every clone, even if the mirror has the commit.</summary>
    public bool MayBeRevoked { get; init; }

    public override string ToString() => Url.ToString();
}

/// <summary>Chooses the credentials and the host checks for each URL in a clone.</summary>
internal sealed record RemoteResolver(Job Job, CloneRequest Request, ServerPool Servers, string Scratch)
{
    /// <summary>The CA certificates that the config asks to trust.</summary>
    public string? Certificates { get; init; }

    public GitUrl Origin => GitUrl.Parse(Source.Origin);

    /// <summary>The server's copy of the pipeline's repository.</summary>
    public ResolvedRemote Own =>
        new(Origin, () => OnServer(Source.Url, Lease), [Source.Site, Source.Mirror]) { IsServer = true };

    private JobSource Source => Job.Source;

    private GitAccess Lease => new() { Password = Job.Lease };

    private GitAccess RepositoryAccess => new()
    {
        Username = Source.Username,
        Password = Source.Password,
        SshKey = Source.SshKey,
        KnownHosts = Source.KnownHosts,
        Certificates = Source.Certificates,
        SkipsVerification = Source.SkipsVerification,
    };

    public ResolvedRemote Find(GitUrl url)
    {
        var requested = RequestedAccess(url);
        string[] identity = [Source.Site, Source.Mirror, url.ToString(), $"{Source.IsFork} {Source.ReachesAnyHost}"];
        if (PathOnServer(url) is { } path)
        {
            // The config's TLS settings never apply to the Mynah server.
            var access = requested.Authorization is null
                ? Lease
                : new() { Username = url.User, Password = url.Password };
            return path == Source.Url && requested.Authorization is null
                ? Own
                : new ResolvedRemote(url, () => OnServer(path, access), identity)
                {
                    IsServer = true,
                    MayBeRevoked = true,
                };
        }

        var isOwnHost = url.Origin == Origin.Origin;
        var bringsCredentials = (url.IsWeb ? requested.Authorization : requested.SshKey) is not null;
        var hasCredentials =
            (RepositoryAccess.Authorization ?? RepositoryAccess.SshKey) is not null && MayUseCredentials(url);
        if (isOwnHost && hasCredentials && !bringsCredentials && (!Source.IsFork || url.IsSame(Origin)))
        {
            // The repository's credentials are used only with their own TLS and host key settings, not the config's.
            return new ResolvedRemote(
                url, () => CreateRemote(url, RepositoryAccess), [.. identity, "as the repository"]);
        }

        if (isOwnHost)
        {
            requested = requested with
            {
                KnownHosts = requested.KnownHosts ?? Source.KnownHosts,
                Certificates = requested.Certificates ?? Source.Certificates,
                SkipsVerification = requested.SkipsVerification || Source.SkipsVerification,
            };
        }

        string?[] accessKey =
        [
            requested.Authorization, requested.SshKey, requested.KnownHosts, requested.Certificates,
            $"{requested.SkipsVerification}",
        ];
        return new ResolvedRemote(
            url, () => CreateRemote(url, requested), [.. identity, .. accessKey.Select(part => part ?? "")]);
    }

    /// <summary>Returns a remote for downloading a plain file.</summary>
    public GitRemote WithoutCredentials(GitUrl url) => CreateRemote(url, GitAccess.None);

    /// <summary>Compares case-insensitively, as forges do for repository names.</summary>
    private bool MayUseCredentials(GitUrl url) => Source.CredentialsAreFor is not { } allowed || allowed.Any(one =>
        GitUrl.Parse(one.ToLowerInvariant()).IsSame(GitUrl.Parse(url.ToString().ToLowerInvariant())));

    private GitAccess RequestedAccess(GitUrl url) => new()
    {
        Username = url.IsWeb ? url.User : null,
        Password = url.Password,
        SshKey = url.IsWeb ? null : Request.SshKey,
        KnownHosts = url.IsWeb ? null : Request.KnownHosts,
        Certificates = Certificates,
        SkipsVerification = Request.Settings.SkipsVerification,
    };

    /// <summary>
    /// Returns the URL's path if it is below <c>/git/</c> on the server's public address or on the address that this
    /// agent uses. Otherwise returns null.
    /// </summary>
    private string? PathOnServer(GitUrl url) => new[] { Source.Site, Servers.Current.AbsoluteUri }
        .Select(site => GitUrl.TryParse(site.TrimEnd('/') + "/git"))
        .Where(root => root?.Origin == url.Origin && url.Path.StartsWith(root.Path + "/", StringComparison.Ordinal))
        .Select(root => "/git" + url.Path[root!.Path.Length..])
        .FirstOrDefault();

    private GitRemote OnServer(string path, GitAccess access)
    {
        var url = GitUrl.Parse(Servers.Current.AbsoluteUri.TrimEnd('/') + path);
        return CreateRemote(url, access) with { Hosts = new HostRules(AllowsAll: false, [$"{url.Host}:{url.Port}"]) };
    }

    private GitRemote CreateRemote(GitUrl url, GitAccess access)
    {
        var hosts = new HostRules(Source.ReachesAnyHost, Source.PrivateHosts)
        {
            Remedy = "an administrator can list it in the server's --git-hosts, or give the repository network trust",
        };
        return new GitRemote(url, access, hosts, Scratch)
        {
            TimeLimit = Source.FetchTimeout,
            MaxBytes = Source.MaxFetchBytes,
        };
    }
}
