using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Runner.Artifacts;
using Mynah.Runner.Caches;
using Mynah.Runner.Git;
using Mynah.Runner.Registries;
using Mynah.Runner.Secrets;

namespace Mynah.Runner.Workflows;

/// <summary>The resources that all workflows of one pipeline share.</summary>
public sealed record PipelineResources(ICommitSource Source, CacheStore Caches, ArtifactStore Artifacts)
{
    public SecretSet Secrets { get; init; } = SecretSet.Empty;

    /// <summary>Finds registry credentials for hosts that the workflow has no login for.</summary>
    public FindCredential Credentials { get; init; } = (_, _) => Task.FromResult<RegistryCredential?>(null);

    public bool MayRunPrivileged { get; init; }

    /// <param name="plan">The pipeline.</param>
    /// <param name="id">The index of a workflow that is ready to run.</param>
    /// <param name="outputsOf">Returns the outputs of a finished workflow.</param>
    public WorkflowJob JobFor(Plan plan, int id, Func<int, IReadOnlyDictionary<string, Secret>> outputsOf) => new()
    {
        Id = id,
        Workflow = plan.Workflows[id],
        Pipeline = this,
        InheritedArtifacts = ArtifactSource.Before(plan, id),
        InheritedOutputs = Ancestry.OfWorkflow(plan, id)
            .SelectMany(outputsOf)
            .GroupBy(output => output.Key)
            .ToDictionary(outputs => outputs.Key, outputs => outputs.Last().Value),
        CollectsOutputs = plan.UsesOutputs,
    };
}
