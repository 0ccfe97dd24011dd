using Docker.DotNet;

namespace Mynah.Runner.Backends.Docker.Connections;

/// <summary>An engine's address and optional TLS settings.</summary>
internal sealed record EngineAddress(Uri Uri, EngineTls? Tls = null)
{
    private const string DefaultSocket = "/var/run/docker.sock";

    /// <summary>Finds the engine as the Docker CLI does, then tries rootless Docker's and Podman's sockets.</summary>
    /// <exception cref="FormatException">A setting is wrong.</exception>
    public static EngineAddress Find()
    {
        var home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        var config = Variable("DOCKER_CONFIG") ?? Path.Combine(home, ".docker");
        var verifies = Variable("DOCKER_TLS_VERIFY") is not null;
        var tls = verifies || Variable("DOCKER_TLS") is not null
            ? new EngineTls(Variable("DOCKER_CERT_PATH") ?? config, verifies)
            : null;
        if (Variable("DOCKER_HOST") is { } host)
        {
            return new EngineAddress(Parse(host, "DOCKER_HOST"), tls);
        }

        if (DockerContexts.Current(config, Variable("DOCKER_CONTEXT")) is { } context)
        {
            return context with { Tls = context.Tls ?? tls };
        }

        var runtime = Variable("XDG_RUNTIME_DIR");
        string[] rootless = runtime is null ? [] : [$"{runtime}/docker.sock", $"{runtime}/podman/podman.sock"];
        string[] sockets = [DefaultSocket, .. rootless, "/run/podman/podman.sock"];
        return new EngineAddress(new Uri($"unix://{sockets.FirstOrDefault(Path.Exists) ?? DefaultSocket}"));
    }

    /// <summary>Errors name the setting and omit the address, which may contain a password.</summary>
    public static Uri Parse(string address, string source)
    {
        var whole = address.Contains("://", StringComparison.Ordinal) || address.StartsWith('/')
            ? address
            : $"tcp://{address}";
        if (!Uri.TryCreate(whole, UriKind.Absolute, out var uri)
            || uri is not ({ Scheme: "unix" } or { Scheme: "ssh" or "tcp" or "http" or "https", Host: not "" }))
        {
            throw new FormatException(
                $"{source} is not an engine's address, such as unix:///path, tcp://host:port or ssh://user@host");
        }

        return uri.UserInfo.Contains(':')
            ? throw new FormatException($"{source} may not hold a password; use an SSH key or a TLS certificate")
            : uri;
    }

    /// <param name="registryLogin">The encoded X-Registry-Auth header to send with every call.</param>
    public DockerClient Connect(string? registryLogin = null)
    {
        // No timeout: an upload or a step may take hours, and each call has a cancellation token.
        var builder = new DockerClientBuilder().WithEndpoint(Uri).WithTimeout(Timeout.InfiniteTimeSpan);
        builder = registryLogin is null ? builder : builder.WithHeader("X-Registry-Auth", registryLogin);
        if (Uri.Scheme == "ssh")
        {
            return builder.WithTransportOptions(new SshTransport(), Uri).Build();
        }

        if (Uri is { Scheme: "tcp", Port: < 0 })
        {
            builder = builder.WithEndpoint(new UriBuilder(Uri) { Port = Tls is null ? 2375 : 2376 }.Uri);
        }

        var tls = Uri.Scheme == "https" ? Tls ?? new EngineTls(Folder: null, Verifies: true) : Tls;
        return (Uri.Scheme == "unix" || tls is null ? builder : builder.WithAuthProvider(tls.Load())).Build();
    }

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is [_, ..] set ? set : null;
}
