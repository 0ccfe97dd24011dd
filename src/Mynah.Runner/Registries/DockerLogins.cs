using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using Mynah.Pipelines.Images;
using Mynah.Runner.Host;
using Mynah.Runner.Secrets;

namespace Mynah.Runner.Registries;

/// <summary>Reads credentials from <c>docker login</c> and <c>podman login</c>, in files or helpers.</summary>
public sealed class DockerLogins(IReadOnlyList<string> files)
{
    // Docker stores Docker Hub's credential under this address.
    private const string HubAddress = "https://index.docker.io/v1/";
    private const string TokenUser = "<token>";

    public static DockerLogins OfCurrentUser()
    {
        static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is [_, ..] set ? set : null;

        var home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        string?[] files =
        [
            $"{Variable("DOCKER_CONFIG") ?? $"{home}/.docker"}/config.json",
            Variable("REGISTRY_AUTH_FILE"),
            Variable("XDG_RUNTIME_DIR") is { } runtime ? $"{runtime}/containers/auth.json" : null,
            $"{Variable("XDG_CONFIG_HOME") ?? $"{home}/.config"}/containers/auth.json",
        ];
        return new DockerLogins([.. files.OfType<string>()]);
    }

    public async Task<RegistryCredential?> FindAsync(string host, CancellationToken cancel)
    {
        foreach (var file in files.Where(File.Exists))
        {
            try
            {
                var text = await File.ReadAllTextAsync(file, cancel);
                if (!string.IsNullOrWhiteSpace(text)
                    && await FindAsync(JsonNode.Parse(text), host, cancel) is { } found)
                {
                    return found;
                }
            }
            catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
            {
                var line = (error as JsonException)?.LineNumber + 1 ?? 1;
                throw new StepException(Fault.System, $"{file}:{line}: this is not a valid Docker config", error);
            }
        }

        return null;
    }

    private static async Task<RegistryCredential?> FindAsync(JsonNode? config, string host, CancellationToken cancel)
    {
        var helper = (string?)(ForHost(config?["credHelpers"], host) ?? config?["credsStore"]);
        if (helper is [_, ..] && await AskHelperAsync(helper, host, cancel) is { } kept)
        {
            return kept;
        }

        var entry = ForHost(config?["auths"], host);
        return (string?)entry?["identitytoken"] is [_, ..] token ? new RegistryCredential(null, new Secret(token))
            : (string?)entry?["auth"] is [_, ..] encoded ? RegistryCredential.Decode(encoded)
            : (string?)entry?["password"] is { } password ? new((string?)entry["username"], new Secret(password))
            : null;
    }

    private static JsonNode? ForHost(JsonNode? map, string host) =>
        map?.AsObject().FirstOrDefault(entry => ImageName.RegistryHost(entry.Key) == host).Value;

    /// <summary>Returns null if the helper is missing or has no credential. Most pulls work anonymously.</summary>
    private static async Task<RegistryCredential?> AskHelperAsync(string helper, string host, CancellationToken cancel)
    {
        if (Programs.Find($"docker-credential-{helper}") is not { } program)
        {
            return null;
        }

        var address = host == "docker.io" ? HubAddress : host;
        var result = await Command.RunAsync(new ProcessStartInfo(program, ["get"]), address, cancel);
        var answer = result.Succeeded ? JsonNode.Parse(result.Output) : null;
        return (string?)answer?["Secret"] is [_, ..] secret
            ? new((string?)answer["Username"] is not TokenUser and var user ? user : null, new Secret(secret))
            : null;
    }
}
