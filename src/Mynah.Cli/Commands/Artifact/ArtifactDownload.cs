using Mynah.Cli.Client;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;
using Mynah.Runner.Artifacts;

namespace Mynah.Cli.Commands;

/// <summary>Downloads a pipeline's artifacts from a server, and unpacks them as a local run does.</summary>
internal sealed class ArtifactDownload(ApiClient api, PipelineAddress address, CancellationToken cancel)
{
    /// <summary>Lists the artifacts, with each workflow's after those of its dependencies.</summary>
    public async Task<List<ArtifactInfo>> ListAsync()
    {
        var workflows = (await api.GetAsync<PipelineInfo>(address.Route, cancel)).Workflows ?? [];
        var depths = new Dictionary<int, int>();
        int Depth(int pid)
        {
            if (depths.TryAdd(pid, 0))
            {
                var needs = workflows.FirstOrDefault(workflow => workflow.Pid == pid)?.DependsOn ?? [];
                depths[pid] = needs.Select(Depth).DefaultIfEmpty(-1).Max() + 1;
            }

            return depths[pid];
        }

        var order = workflows.ToDictionary(workflow => workflow.Id, workflow => Depth(workflow.Pid));
        var artifacts = await api.GetAsync<List<ArtifactInfo>>(address.Route + "/artifacts", cancel);
        return [.. artifacts.OrderBy(saved => (order.GetValueOrDefault(saved.WorkflowId), saved.StepId))];
    }

    public async Task UnpackAsync(List<ArtifactInfo> artifacts, ArtifactExport export, ArtifactStore store)
    {
        var sources = artifacts.Select((artifact, index) => new ArtifactSource(index, artifact.Workflow, 0)).ToList();
        foreach (var (artifact, source) in artifacts.Zip(sources))
        {
            var route = $"{address.Route}/artifacts/{artifact.StepId}";
            await store.ImportAsync(
                source,
                archive => api.DownloadAsync(route, bytes => archive.Write(bytes.Span), cancel),
                cancel);
        }

        await export.WriteAsync(sources, store, cancel);
    }
}
