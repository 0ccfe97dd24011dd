using System.Net;

namespace Mynah.Git;

/// <summary>
/// Configures git to connect to one validated address. Credentials are passed in variables and private files, never on
/// the command line. The local user's keys, SSH agent and config are not used.
/// </summary>
internal sealed class GitConnection : IDisposable
{
    private const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private readonly GitRemote _remote;
    private readonly IPAddress[] _addresses;

    private GitConnection(GitRemote remote, IPAddress[] addresses)
    {
        (_remote, _addresses) = (remote, addresses);
        Folder = Path.Combine(remote.Scratch, Guid.NewGuid().ToString("N"));
        Directory.CreateDirectory(Folder, Private | UnixFileMode.UserExecute);
    }

    /// <summary>A private temporary folder, deleted on dispose.</summary>
    public string Folder { get; }

    /// <summary>The URL to pass to git. A git:// URL can be pinned only by using the IP address.</summary>
    public string Address => (Url.Scheme == "git" && Pinned is { } address ? Url.At(address) : Url).ToString();

    private GitUrl Url => _remote.Url;

    private GitAccess Access => _remote.Access;

    /// <summary>One validated address, for programs that take only one. IPv4 is more often routable.</summary>
    private IPAddress? Pinned => _addresses.MinBy(address => address.AddressFamily);

    public static async Task<GitConnection> OpenAsync(GitRemote remote, CancellationToken cancel) =>
        new(remote, await remote.Hosts.AdmitAsync(remote.Url.Scheme, remote.Url.Host, remote.Url.Port, cancel));

    public GitProcess Git(string directory, IReadOnlyList<string> arguments)
    {
        var git = new GitProcess(directory, arguments) { Variables = [("GIT_ALLOW_PROTOCOL", Url.Scheme)] };
        return Url.Scheme switch
        {
            "git" => git,
            "ssh" => git with
            {
                Variables =
                [
                    .. git.Variables,
                    ("GIT_SSH_VARIANT", "ssh"),
                    ("GIT_SSH_COMMAND", string.Join(' ', SshCommand().Select(Quote))),
                ],
            },
            _ => OverHttp(git),
        };
    }

    /// <summary>Runs a command on an SSH host.</summary>
    public GitProcess Ssh(params string[] command)
    {
        var host = (Url.User is null ? "" : Url.User + "@") + Url.Host.Trim('[', ']');
        var words = command.Select(word => word.All(IsPlain) ? word : Quote(word));
        return new GitProcess(Folder, [.. SshCommand()[1..], "-p", $"{Url.Port}", "--", host, string.Join(' ', words)])
        {
            Program = "ssh",
        };
    }

    public string? ReadKnownHosts() =>
        Url.Scheme == "ssh" ? File.ReadAllText(Path.Combine(Folder, "known_hosts")).Trim() : null;

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    private List<string> SshCommand()
    {
        List<string> options =
        [
            "BatchMode=yes", "IdentitiesOnly=yes", "IdentityAgent=none", "PreferredAuthentications=publickey",
            "GlobalKnownHostsFile=/dev/null", "HashKnownHosts=no", "UpdateHostKeys=no", "CheckHostIP=no",
            "ConnectTimeout=30", "ServerAliveInterval=30", "LogLevel=ERROR",
            $"IdentityFile={ForSsh(Write("key", Access.SshKey))}",
            $"UserKnownHostsFile={ForSsh(Write("known_hosts", Access.KnownHosts))}",
            $"StrictHostKeyChecking={(Access.KnownHosts is null ? "accept-new" : "yes")}",
        ];
        if (Pinned is { } address)
        {
            var host = Url.Host.Trim('[', ']');
            options.AddRange($"HostName={address}", $"HostKeyAlias={(Url.Port == 22 ? host : $"[{host}]:{Url.Port}")}");
        }

        return ["ssh", "-F", "/dev/null", .. options.SelectMany(option => new[] { "-o", option })];
    }

    private GitProcess OverHttp(GitProcess git)
    {
        List<string> config = ["http.followRedirects=false", "http.lowSpeedLimit=1", "http.lowSpeedTime=300"];
        var variables = git.Variables.ToList();
        if (_addresses.Length > 0 && !IPAddress.TryParse(Url.Host, out _))
        {
            var addresses = string.Join(',', _addresses.Select(GitUrl.Literal));
            config.Add($"http.curloptResolve={Url.Host}:{Url.Port}:{addresses}");
        }

        if (Access.SkipsVerification)
        {
            config.Add("http.sslVerify=false");
        }

        if (Access.Certificates is not null)
        {
            variables.Add(("GIT_SSL_CAINFO", Write("certificates.pem", Access.Certificates)));
        }

        git = git with { Config = config, Variables = variables };
        return Access.Authorization is { } authorization ? git.WithHeader($"Authorization: {authorization}") : git;
    }

    /// <summary>
    /// Writes a private file with Unix line endings and a final newline. Pasted keys often lack them, and ssh needs
    /// both.
    /// </summary>
    private string Write(string name, string? text)
    {
        var path = Path.Combine(Folder, name);
        var options = new FileStreamOptions
        {
            Mode = FileMode.Create,
            Access = FileAccess.Write,
            UnixCreateMode = Private,
        };
        using var file = new StreamWriter(path, options);
        file.Write(text is null ? "" : text.ReplaceLineEndings("\n").Trim() + "\n");
        return path;
    }

    private static string ForSsh(string path) => $"\"{path.Replace("%", "%%").Replace("\"", "\\\"")}\"";

    private static bool IsPlain(char character) => char.IsAsciiLetterOrDigit(character) || "/._-".Contains(character);

    private static string Quote(string word) => $"'{word.Replace("'", @"'\''")}'";
}
