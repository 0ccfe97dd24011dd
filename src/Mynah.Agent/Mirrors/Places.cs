using Mynah.Agent.Connection;
using Mynah.Git;
using Mynah.Protocol.Agents;
using Mynah.Runner.Git;

namespace Mynah.Agent.Mirrors;

/// <summary>A repository that a clone fetches from, and how.</summary>
/// <param name="Url">As the config or a submodule names it.</param>
/// <param name="Reach">Asked anew for each attempt, since the agent may have moved on to another server.</param>
/// <param name="Identity">
/// All that decides what the place gives. Clones share a mirror only if they agree in it, so none finds there what it
/// could not have fetched, or what was fetched with weaker checks than its own.
/// </param>
internal sealed record Place(GitUrl Url, Func<GitRemote> Reach, IReadOnlyList<string> Identity)
{
    public bool IsServer { get; init; }

    /// <summary>It has to be asked every time, even if the mirror has the commit.</summary>
    public bool MayBeRevoked { get; init; }

    public override string ToString() => Url.ToString();
}

/// <summary>Decides, for each URL that a clone comes across, which credentials and which checks go with it.</summary>
internal sealed record Places(Job Job, CloneOrder Order, Servers Servers, string Scratch)
{
    /// <summary>Those that the config asks to trust.</summary>
    public string? Certificates { get; init; }

    public GitUrl Origin => GitUrl.Parse(Source.Origin);

    /// <summary>The server's copy of the pipeline's repository.</summary>
    public Place Own =>
        new(Origin, () => OnServer(Source.Url, Lease), [Source.Site, Source.Mirror]) { IsServer = true };

    private JobSource Source => Job.Source;

    private GitAccess Lease => new() { Password = Job.Lease };

    private GitAccess Entrusted => new()
    {
        Username = Source.Username,
        Password = Source.Password,
        SshKey = Source.SshKey,
        KnownHosts = Source.KnownHosts,
        Certificates = Source.Certificates,
        SkipsVerification = Source.SkipsVerification,
    };

    public Place Find(GitUrl url)
    {
        var asked = Asked(url);
        string[] identity = [Source.Site, Source.Mirror, url.ToString(), $"{Source.IsFork} {Source.ReachesAnyHost}"];
        if (PathOnServer(url) is { } path)
        {
            // The server's certificate is the agent's business, and no config has a say in it.
            var access = asked.Authorization is null ? Lease : new() { Username = url.User, Password = url.Password };
            return path == Source.Url && asked.Authorization is null
                ? Own
                : new Place(url, () => OnServer(path, access), identity) { IsServer = true, MayBeRevoked = true };
        }

        var isOwnHost = url.Origin == Origin.Origin;
        var bringsCredentials = (url.IsWeb ? asked.Authorization : asked.SshKey) is not null;
        var hasCredentials = (Entrusted.Authorization ?? Entrusted.SshKey) is not null && MayUseCredentials(url);
        if (isOwnHost && hasCredentials && !bringsCredentials && (!Source.IsFork || url.IsSame(Origin)))
        {
            // They come with the checks that were set along with them, whatever the config asks for.
            return new Place(url, () => Elsewhere(url, Entrusted), [.. identity, "as the repository"]);
        }

        if (isOwnHost)
        {
            asked = asked with
            {
                KnownHosts = asked.KnownHosts ?? Source.KnownHosts,
                Certificates = asked.Certificates ?? Source.Certificates,
                SkipsVerification = asked.SkipsVerification || Source.SkipsVerification,
            };
        }

        string?[] terms =
            [asked.Authorization, asked.SshKey, asked.KnownHosts, asked.Certificates, $"{asked.SkipsVerification}"];
        return new Place(url, () => Elsewhere(url, asked), [.. identity, .. terms.Select(term => term ?? "")]);
    }

    /// <summary>For a URL that is no repository.</summary>
    public GitRemote Anonymously(GitUrl url) => Elsewhere(url, GitAccess.None);

    /// <summary>Forges take a repository's name in any letter case.</summary>
    private bool MayUseCredentials(GitUrl url) => Source.CredentialsAreFor is not { } allowed || allowed.Any(one =>
        GitUrl.Parse(one.ToLowerInvariant()).IsSame(GitUrl.Parse(url.ToString().ToLowerInvariant())));

    private GitAccess Asked(GitUrl url) => new()
    {
        Username = url.IsWeb ? url.User : null,
        Password = url.Password,
        SshKey = url.IsWeb ? null : Order.SshKey,
        KnownHosts = url.IsWeb ? null : Order.KnownHosts,
        Certificates = Certificates,
        SkipsVerification = Order.Settings.SkipsVerification,
    };

    /// <summary>Null unless it is below the server's <c>/git/</c>, by its users' address or by the agent's.</summary>
    private string? PathOnServer(GitUrl url) => new[] { Source.Site, Servers.Current.AbsoluteUri }
        .Select(site => GitUrl.TryParse(site.TrimEnd('/') + "/git"))
        .Where(root => root?.Origin == url.Origin && url.Path.StartsWith(root.Path + "/", StringComparison.Ordinal))
        .Select(root => "/git" + url.Path[root!.Path.Length..])
        .FirstOrDefault();

    private GitRemote OnServer(string path, GitAccess access)
    {
        var url = GitUrl.Parse(Servers.Current.AbsoluteUri.TrimEnd('/') + path);
        return Elsewhere(url, access) with { Hosts = new HostRules(AllowsAll: false, [$"{url.Host}:{url.Port}"]) };
    }

    private GitRemote Elsewhere(GitUrl url, GitAccess access)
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
