namespace Mynah.Server.Git;

/// <summary>Encrypts a remote's credentials, and turns a stored remote into a <see cref="GitRemote"/>.</summary>
internal sealed class RemoteCredentials(Sealer sealer, DataFolder folder, ServerOptions options)
{
    private const string AccessPurpose = "remote access";
    private const string HookPurpose = "remote hook";

    public byte[] Seal(GitAccess access) => sealer.Seal(StoredJson.Write(access), AccessPurpose);

    public byte[] SealHook(string token) => sealer.Seal(token, HookPurpose);

    public GitAccess AccessOf(Remote remote) =>
        StoredJson.Read<GitAccess>(sealer.Open(remote.SealedAccess, AccessPurpose));

    public string HookOf(Remote remote) => sealer.Open(remote.SealedHook, HookPurpose);

    public GitRemote Of(Remote remote) => Of(GitUrl.Parse(remote.RemoteUrl), AccessOf(remote), remote.IsVouchedFor);

    /// <summary>
    /// An administrator's approval covers one host, on its own port and the usual ports for SSH and large files. It
    /// does not cover redirects.
    /// </summary>
    public GitRemote Of(GitUrl url, GitAccess access, bool isVouchedFor)
    {
        string[] own = isVouchedFor ? [$"{url.Host}:{url.Port}", $"{url.Host}:22", $"{url.Host}:443"] : [];
        var hosts = new HostRules(AllowsAll: false, [.. own, .. options.GitHosts])
        {
            Remedy = "an administrator can connect it, or list it in the server's --git-hosts",
        };
        return new GitRemote(url, access, hosts, folder.Scratch)
        {
            TimeLimit = options.FetchTimeout,
            MaxBytes = options.MaxFetchBytes,
        };
    }
}
