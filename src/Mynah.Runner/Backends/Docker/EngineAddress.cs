using Docker.DotNet;
using Docker.DotNet.X509;

namespace Mynah.Runner.Backends.Docker;

/// <summary>Finds the engine as the docker command does, and then where Podman and rootless Docker listen.</summary>
internal static class EngineAddress
{
    private const string DefaultSocket = "/var/run/docker.sock";

    public static Uri Find()
    {
        var chosen = DockerConfig.Instance.GetEndpoint();
        if (Variable("DOCKER_HOST") is not null || chosen.LocalPath != DefaultSocket || Path.Exists(DefaultSocket))
        {
            return chosen;
        }

        var runtime = Variable("XDG_RUNTIME_DIR");
        string[] sockets = runtime is null ? [] : [$"{runtime}/docker.sock", $"{runtime}/podman/podman.sock"];
        return sockets.Append("/run/podman/podman.sock").FirstOrDefault(Path.Exists) is { } socket
            ? new Uri($"unix://{socket}")
            : chosen;
    }

    /// <param name="address">The engine's.</param>
    /// <param name="registryLogin">Sent with every call, in the engine's encoding.</param>
    public static DockerClient Connect(Uri address, string? registryLogin = null)
    {
        // An upload or a step may take hours; each call has its own way to be cancelled.
        var builder = new DockerClientBuilder().WithEndpoint(address).WithTimeout(Timeout.InfiniteTimeSpan);
        if (address.Scheme != "unix" && Variable("DOCKER_TLS_VERIFY") is not null)
        {
            var home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
            var folder = Variable("DOCKER_CERT_PATH") ?? Path.Combine(home, ".docker");
            builder = builder.WithAuthProvider(DockerTlsCertificates.LoadFromDirectory(folder).CreateCredentials());
        }

        return (registryLogin is null ? builder : builder.WithHeader("X-Registry-Auth", registryLogin)).Build();
    }

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is [_, ..] set ? set : null;
}
