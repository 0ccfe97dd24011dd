using System.Text;
using System.Text.Json.Nodes;
using Mynah.Pipelines.Images;
using Mynah.Runner.Registries;

namespace Mynah.Kubernetes.Specs;

/// <summary>Builds the image pull Secret from a workflow's registry credentials.</summary>
internal static class PullSecret
{
    public const string Type = "kubernetes.io/dockerconfigjson";

    /// <summary>Returns null without usable credentials. Nodes support passwords, but not identity tokens.</summary>
    public static async Task<Dictionary<string, byte[]>?> ForAsync(
        IEnumerable<Slot> slots,
        FindCredential credentials,
        CancellationToken cancel)
    {
        var logins = new JsonObject();
        foreach (var host in slots.Select(slot => ImageName.Parse(slot.Container.Image).Value.Registry).Distinct())
        {
            if (await credentials(host, cancel) is { Username: { } user } login)
            {
                var encoded = Convert.ToBase64String(Encoding.UTF8.GetBytes($"{user}:{login.Secret.Reveal()}"));
                var address = host == ImageName.DockerHub ? "https://index.docker.io/v1/" : host;
                logins[address] = new JsonObject { ["auth"] = encoded };
            }
        }

        var config = new JsonObject { ["auths"] = logins }.ToJsonString();
        return logins.Count == 0 ? null : new() { [".dockerconfigjson"] = Encoding.UTF8.GetBytes(config) };
    }
}
