using System.CommandLine;
using System.Net;
using Microsoft.Extensions.Logging;
using Mynah.Cli.Settings;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Images;
using Mynah.Pipelines.Quantities;
using Mynah.Server.Admin.Monitoring;
using Mynah.Server.Platform.Options;

namespace Mynah.Cli.Commands;

/// <summary>The options of a server.</summary>
internal sealed class ServerSettings(Command command)
{
    private static readonly ServerOptions Defaults = new() { DataFolder = "" };

    private readonly Setting<string> _adminToken = new("admin-token", Values.Text);
    private readonly Setting<string> _agentSecret = new("agent-secret", Values.Text);
    private readonly Setting<string> _prometheusToken = new("prometheus-auth-token", Values.Text);
    private readonly Setting<byte[]> _encryptionKey = new("encryption-key", Values.Key);
    private readonly Setting<List<byte[]>> _oldEncryptionKeys = new("old-encryption-keys", Values.Keys);

    private readonly Setting<string> _data = new Setting<string>("data", Values.Text)
        .AddTo(command, "DIR", "Its data folder. Default: ~/.local/share/mynah/server");

    private readonly ListenSettings _listen = new(command);

    private readonly Setting<Uri> _host = new Setting<Uri>("host", Values.Url)
        .AddTo(command, "URL", "The server's public URL, if it differs from --listen");

    private readonly Setting<List<IPNetwork>> _proxies = new Setting<List<IPNetwork>>("trusted-proxies", Networks.Parse)
        .AddTo(command, "LIST", "The addresses and ranges of proxies whose X-Forwarded-For is trusted");

    private readonly StorageSettings _storage = new(command);

    private readonly Setting<Dictionary<string, string>> _environment =
        new Setting<Dictionary<string, string>>("environment", Values.Pairs)
            .AddTo(command, "K=V,…", "Variables for every pipeline");

    private readonly PolicySettings _policy = new(command);

    private readonly Setting<string[]> _clonePlugins = new Setting<string[]>("plugins-trusted-clone", Images)
        .AddTo(command, "LIST", "Plugin images that get git credentials, or none. Default: woodpeckerci/plugin-git");

    private readonly Setting<bool> _authenticatePublic = new Setting<bool>("authenticate-public-repos", Values.Flag)
        .AddFlagTo(command, "Give trusted steps git credentials in public repositories too");

    private readonly Setting<TimeSpan> _lease = new Setting<TimeSpan>("lease", Values.Seconds)
        .AddTo(command, "TIME", "How long an agent may be unreachable before it loses its workflows. Default: 45s");

    private readonly Setting<bool> _noUserAgents = new Setting<bool>("disable-user-agent-registration", Values.Flag)
        .AddFlagTo(command, "Let only administrators register an organisation's agents");

    private readonly Setting<TimeSpan> _defaultTimeout =
        new Setting<TimeSpan>("default-pipeline-timeout", Values.Minutes)
            .AddTo(command, "TIME", "The workflow timeout of a new repository. Default: 60m");

    private readonly Setting<TimeSpan> _maxTimeout = new Setting<TimeSpan>("max-pipeline-timeout", Values.Minutes)
        .AddTo(command, "TIME", "The longest timeout that repository admins may set. Default: 120m");

    private readonly Setting<long> _maxLog = new Setting<long>("max-log-size", ByteSize.Parse)
        .AddTo(command, "SIZE", "Maximum log size of one step. Default: 1Gi");

    private readonly Setting<long> _maxPush = new Setting<long>("max-push-size", ByteSize.Parse)
        .AddTo(command, "SIZE", "The largest push. Default: 2Gi");

    private readonly Setting<long> _maxFetch = new Setting<long>("max-fetch-size", ByteSize.Parse)
        .AddTo(command, "SIZE", "Maximum size of one git fetch for a mirror or a clone. Default: 10Gi");

    private readonly Setting<TimeSpan> _fetchTimeout = new Setting<TimeSpan>("fetch-timeout", Values.Seconds)
        .AddTo(command, "TIME", "Timeout for one such fetch. Default: 30m");

    private readonly Setting<string> _gitHosts = new Setting<string>("git-hosts", Values.Text)
        .AddTo(command, "LIST", "Private hosts that anybody's git URLs may name: HOST, HOST:PORT or *.DOMAIN");

    private readonly Setting<long> _maxArchive = new Setting<long>("max-archive-size", ByteSize.Parse)
        .AddTo(command, "SIZE", "The largest cache or set of artifacts, compressed. Default: 10Gi");

    private readonly ForgesSettings _forges = new(command);

    private readonly RetentionSettings _retention = new(command);

    private readonly Setting<LogLevel> _logLevel = new Setting<LogLevel>("log-level", LogLevels.Parse)
        .AddTo(command, "LEVEL", "Minimum log level: debug, info, warn, error or disabled. Default: info");

    public ServerOptions Read(ParseResult given)
    {
        var options = new ServerOptions
        {
            DataFolder = _data.Or(given, UserFolders.Data("server")),
            PublicUrl = _host.OrNull(given),
            TrustedProxies = _proxies.Or(given, []),
            AdminToken = _adminToken.OrNull(given),
            AgentSecret = _agentSecret.OrNull(given),
            EncryptionKey = _encryptionKey.OrNull(given),
            OldEncryptionKeys = _oldEncryptionKeys.Or(given, []),
            Environment = _environment.Or(given, []),
            Policy = _policy.Read(given),
            TrustedClonePlugins = _clonePlugins.Or(given, [.. Defaults.TrustedClonePlugins]),
            AuthenticatesPublicRepositories = _authenticatePublic.Or(given, false),
            Lease = _lease.Or(given, Defaults.Lease),
            DisableUserAgentRegistration = _noUserAgents.Or(given, false),
            DefaultTimeout = _defaultTimeout.Or(given, Defaults.DefaultTimeout),
            MaxTimeout = _maxTimeout.Or(given, Defaults.MaxTimeout),
            MaxLogBytes = _maxLog.Or(given, Defaults.MaxLogBytes),
            MaxPushBytes = _maxPush.Or(given, Defaults.MaxPushBytes),
            MaxFetchBytes = _maxFetch.Or(given, Defaults.MaxFetchBytes),
            FetchTimeout = _fetchTimeout.Or(given, Defaults.FetchTimeout),
            GitHosts = _gitHosts.Or(given, "").Split([',', ' '], StringSplitOptions.RemoveEmptyEntries),
            MaxArchiveBytes = _maxArchive.Or(given, Defaults.MaxArchiveBytes),
            Forges = _forges.Read(given),
            Retention = _retention.Read(given),
            PrometheusToken = _prometheusToken.OrNull(given),
            LogLevel = _logLevel.Or(given, Defaults.LogLevel),
            Log = line => Messages.WriteStderr(line + "\n"),
        };
        var hasLegacyAgents = _agentSecret.SourceIn(given)?.StartsWith("MYNAH_", StringComparison.Ordinal) == false;
        return _storage.Apply(given, _listen.Apply(given, options, hasLegacyAgents));
    }

    /// <summary>An empty variable counts as unset, so the empty list is written "none".</summary>
    private static Parsed<string[]> Images(string list)
    {
        var images = list == "none" ? [] : list.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries);
        return Array.Find(images, image => !ImageName.Parse(image).IsGood(out _, out _)) is { } bad
            ? new Problem($"{DiagnosticText.Quote(bad)} is not an image")
            : images;
    }
}
