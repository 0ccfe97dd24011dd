using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Mynah.Runner.Backends.Docker.Connections;

/// <summary>Reads what <c>docker context</c> stores.</summary>
internal static class DockerContexts
{
    /// <summary>Returns the current context's engine, or null for the default context.</summary>
    /// <param name="config">The Docker CLI's config folder.</param>
    /// <param name="chosen">A context name that overrides the configured context.</param>
    public static EngineAddress? Current(string config, string? chosen)
    {
        var name = chosen ?? Read(Path.Combine(config, "config.json"), json => (string?)json?["currentContext"]);
        if (name is null or "" or "default")
        {
            return null;
        }

        var id = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(name)));
        var (host, skipsVerify) = Read(
            Path.Combine(config, "contexts", "meta", id, "meta.json"),
            json => json?["Endpoints"]?["docker"] is { } engine
                ? ((string?)engine["Host"], (bool?)engine["SkipTLSVerify"] ?? false)
                : default);
        var uri = EngineAddress.Parse(
            host ?? throw new FormatException($"the Docker context \"{name}\" does not exist in {config}"),
            $"the host of the Docker context \"{name}\"");
        var certificates = Path.Combine(config, "contexts", "tls", id, "docker");
        var hasTls = skipsVerify || Directory.Exists(certificates);
        return new EngineAddress(uri, hasTls ? new EngineTls(certificates, Verifies: !skipsVerify) : null);
    }

    private static T? Read<T>(string path, Func<JsonNode?, T> pick)
    {
        try
        {
            return File.Exists(path) && File.ReadAllText(path).Trim() is [_, ..] text
                ? pick(JsonNode.Parse(text))
                : default;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new FormatException($"{path} cannot be read: {error.Message}", error);
        }
    }
}
