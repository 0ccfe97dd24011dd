using Docker.DotNet.Models;

namespace Mynah.Runner.Backends.Docker;

/// <summary>What a container inherits from its image.</summary>
internal sealed record Image(string Id, DockerOCIImageConfig Config)
{
    /// <summary>The repositories that the image was pulled from or pushed to, each with its registry.</summary>
    public IReadOnlyList<string> Origins { get; init; } = [];

    /// <summary><see cref="Origins"/>, plus the repositories of the image's tags.</summary>
    public IReadOnlyList<string> Repositories { get; init; } = [];

    public string? Variable(string name) =>
        Config.Env?
            .Where(entry => entry.StartsWith(name + "=", StringComparison.Ordinal))
            .Select(entry => entry[(name.Length + 1)..])
            .LastOrDefault();

    public IEnumerable<string> VariableNames => (Config.Env ?? []).Select(entry => entry.Split('=')[0]);

    /// <summary>The default entrypoint and its arguments.</summary>
    public IReadOnlyList<string> Program => [.. Config.Entrypoint ?? [], .. Config.Cmd ?? []];

    public string Directory => Config.WorkingDir is [_, ..] directory ? directory : "/";
}
