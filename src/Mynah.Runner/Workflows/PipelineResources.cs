using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Runner.Artifacts;
using Mynah.Runner.Caches;
using Mynah.Runner.Git;
using Mynah.Runner.Registries;
using Mynah.Runner.Secrets;

namespace Mynah.Runner.Workflows;

/// <summary>What all the workflows of one pipeline draw on.</summary>
public sealed record PipelineResources(ICommitSource Source, CacheStore Caches, ArtifactStore Artifacts)
{
    public SecretSet Secrets { get; init; } = SecretSet.Empty;

    /// <summary>Asked after a workflow's own logins.</summary>
    public FindCredential Credentials { get; init; } = (_, _) => Task.FromResult<RegistryCredential?>(null);

    public bool MayRunPrivileged { get; init; }

    /// <param name="plan">The pipeline.</param>
    /// <param name="id">A workflow whose turn has come.</param>
    /// <param name="outputsOf">The outputs of a workflow that has ended.</param>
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
