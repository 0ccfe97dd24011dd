namespace Mynah.Cli.Client;

/// <summary>Identifies a pipeline on a server.</summary>
internal sealed record PipelineAddress(long Repository, long Number)
{
    public string Route => $"/api/repos/{Repository}/pipelines/{Number}";

    public string LogRoute(long step) => $"/api/repos/{Repository}/logs/{Number}/{step}";
}
