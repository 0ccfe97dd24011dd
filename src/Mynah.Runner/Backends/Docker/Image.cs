using Docker.DotNet.Models;

namespace Mynah.Runner.Backends.Docker;

/// <summary>What a container inherits from its image.</summary>
internal sealed record Image(string Id, DockerOCIImageConfig Config)
{
    /// <summary>The repositories that it was pulled from or pushed to, each with its registry.</summary>
    public IReadOnlyList<string> Origins { get; init; } = [];

    /// <summary>Those, and the repositories that it is tagged in.</summary>
    public IReadOnlyList<string> Repositories { get; init; } = [];

    public string? Variable(string name) =>
        Config.Env?
            .Where(entry => entry.StartsWith(name + "=", StringComparison.Ordinal))
            .Select(entry => entry[(name.Length + 1)..])
            .LastOrDefault();

    public IEnumerable<string> VariableNames => (Config.Env ?? []).Select(entry => entry.Split('=')[0]);

    /// <summary>What it runs unless told otherwise, with the arguments.</summary>
    public IReadOnlyList<string> Program => [.. Config.Entrypoint ?? [], .. Config.Cmd ?? []];

    public string Directory => Config.WorkingDir is [_, ..] directory ? directory : "/";
}
