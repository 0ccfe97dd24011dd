using System.Collections.ObjectModel;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Runner.Artifacts;
using Mynah.Runner.Secrets;

namespace Mynah.Runner.Workflows;

/// <summary>A workflow as it is handed out, with all that it needs from its pipeline.</summary>
public sealed record WorkflowJob
{
    /// <summary>Its position in the plan.</summary>
    public required int Id { get; init; }

    public required Workflow Workflow { get; init; }

    public required PipelineResources Pipeline { get; init; }

    public IReadOnlyList<ArtifactSource> InheritedArtifacts { get; init; } = [];

    public IReadOnlyDictionary<string, Secret> InheritedOutputs { get; init; } =
        ReadOnlyDictionary<string, Secret>.Empty;

    /// <summary>
    /// Reading a step's outputs takes a call to the engine, so it is done only if something uses them.
    /// </summary>
    public bool CollectsOutputs { get; init; }

    /// <summary>Null where there is no server: a secret of each token's name then stands in.</summary>
    public SignIdTokens? SignIdTokens { get; init; }

    /// <summary>Called after a step has failed, while its workspace and services are still there.</summary>
    public Func<FailedStep, CancellationToken, Task>? Debug { get; init; }
}

/// <param name="Step">Its position in the workflow.</param>
/// <param name="OpenShellAsync">Runs a shell in its image, with its workspace, environment and services.</param>
public sealed record FailedStep(int Step, Func<Backends.ITerminal, Task> OpenShellAsync);

public sealed record WorkflowResult(Status Status)
{
    /// <summary>Why it failed, if not because of a step.</summary>
    public string? Reason { get; init; }

    /// <summary>Set on a failure.</summary>
    public Fault? Fault { get; init; }

    /// <summary>A step failed that asks for the whole pipeline to stop.</summary>
    public bool CancelsPipeline { get; init; }

    /// <summary>An output may hold a secret, and is treated as one.</summary>
    public IReadOnlyDictionary<string, Secret> Outputs { get; init; } = ReadOnlyDictionary<string, Secret>.Empty;
}
