namespace Mynah.Pipelines.Planning;

/// <summary>What an administrator allows a repository's pipelines to do.</summary>
public sealed record Policy
{
    public const int DefaultMaxMatrix = 256;

    public Trust Trust { get; init; }

    /// <summary>Whether a plugin's image runs privileged without trust.</summary>
    public Func<string, bool> IsPrivilegedPlugin { get; init; } = _ => false;

    /// <summary>The plugin images that get the repository's git credentials without trust.</summary>
    public IReadOnlyList<string> TrustedClonePlugins { get; init; } = [];

    /// <summary>Whether the server hosts the repository, and so can let a workflow push to it.</summary>
    public bool IsHosted { get; init; }

    public SettingsFormat PluginSettings { get; init; }

    /// <summary>The maximum number of combinations in one workflow's matrix.</summary>
    public int MaxMatrix { get; init; } = DefaultMaxMatrix;
}

[Flags]
public enum Trust
{
    None = 0,
    Security = 1,
    Volumes = 2,
    Network = 4,
    All = Security | Volumes | Network,
}

public enum SettingsFormat
{
    /// <summary>A flat list is joined with commas; anything nested is JSON with real numbers and booleans.</summary>
    Commas,

    /// <summary>Every list is JSON, and every scalar in JSON is a string.</summary>
    Json,
}
