using System.Text.Json;
using Mynah.Pipelines.Plans;

namespace Mynah.Runner.Git;

/// <summary>A clone's settings and secrets. Not a record, whose ToString would print the secrets.</summary>
public sealed class CloneRequest(Clone clone, IReadOnlyDictionary<string, string> variables)
{
    public Clone Settings => clone with { Remote = Find(CloneVariables.Remote)?.Trim() ?? clone.Remote };

    public string? SshKey => Find(CloneVariables.SshKey);

    public string? KnownHosts => Find(CloneVariables.KnownHosts);

    /// <summary>Returns the override for a submodule's URL, or null.</summary>
    public string? UrlOfSubmodule(string name)
    {
        try
        {
            using var urls = JsonDocument.Parse(Find(CloneVariables.SubmoduleUrls) ?? "{}");
            return urls.RootElement.TryGetProperty(name, out var url) ? url.GetString() : null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new StepException(Fault.Step, "the overrides for submodules must be a map from names to URLs");
        }
    }

    private string? Find(string name) => variables.GetValueOrDefault(name) is [_, ..] value ? value : null;
}
