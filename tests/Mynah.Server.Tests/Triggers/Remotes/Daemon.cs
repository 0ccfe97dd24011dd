using System.Diagnostics;
using System.Net.Sockets;

namespace Mynah.Server.Tests.Triggers.Remotes;

using Directory = System.IO.Directory;

/// <summary>A real OpenSSH server, or git's own daemon, on a free loopback port.</summary>
internal sealed class Daemon : IDisposable
{
    private const string Sshd = "/usr/sbin/sshd";

    private Process? _process;

    private Daemon()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        Port = ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public int Port { get; }

    /// <summary>A repository's name and <c>.git</c> go behind it.</summary>
    public string Url { get; private set; } = "";

    /// <summary>The private key that the SSH server lets in.</summary>
    public string Key { get; private set; } = "";

    /// <summary>The SSH server's line for <c>known_hosts</c>.</summary>
    public string KnownHost { get; private set; } = "";

    /// <summary>A line that gives the SSH server another key than it has.</summary>
    public string WrongKnownHost { get; private set; } = "";

    public static async Task<Daemon> StartGitAsync(Upstream upstream)
    {
        var daemon = new Daemon();
        daemon.Url = $"git://127.0.0.1:{daemon.Port}/";
        string[] options = ["--listen=127.0.0.1", $"--port={daemon.Port}", "--export-all"];
        await daemon.RunAsync("git", ["daemon", .. options, $"--base-path={upstream.Root}"]);
        return daemon;
    }

    /// <summary>Programs in the folder are on its users' path.</summary>
    public static async Task<Daemon> StartSshAsync(Upstream upstream, string folder)
    {
        Tool.Require(Sshd);
        Directory.CreateDirectory(folder);
        if (Environment.IsPrivilegedProcess)
        {
            Directory.CreateDirectory("/run/sshd");
        }

        var daemon = new Daemon();
        string KeyPair(string name)
        {
            Tool.Run(folder, "ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-C", "", "-f", name);
            return $"[127.0.0.1]:{daemon.Port} {File.ReadAllText($"{folder}/{name}.pub").Trim()}";
        }

        (daemon.KnownHost, daemon.WrongKnownHost) = (KeyPair("host"), KeyPair("user"));
        daemon.Key = await File.ReadAllTextAsync($"{folder}/user");
        daemon.Url = $"ssh://{Environment.UserName}@127.0.0.1:{daemon.Port}{upstream.Root}/";
        await File.WriteAllTextAsync($"{folder}/config", $"""
            ListenAddress 127.0.0.1:{daemon.Port}
            HostKey {folder}/host
            AuthorizedKeysFile {folder}/user.pub
            AuthenticationMethods publickey
            KexAlgorithms curve25519-sha256
            SetEnv PATH={folder}:/usr/bin:/bin HOME={folder}
            StrictModes no
            PidFile none
            LogLevel QUIET
            """);
        await daemon.RunAsync(Sshd, ["-D", "-f", $"{folder}/config"]);
        return daemon;
    }

    public void Dispose()
    {
        _process?.Kill(entireProcessTree: true);
        _process?.Dispose();
    }

    private async Task RunAsync(string program, string[] arguments)
    {
        _process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardError = true })!;
        var errors = _process.StandardError.ReadToEndAsync();
        await Eventually.TrueAsync(async () =>
        {
            Assert.False(_process.HasExited, _process.HasExited ? await errors : "");
            using var client = new TcpClient();
            await client.ConnectAsync(IPAddress.Loopback, Port).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return client.Connected;
        });
    }
}
