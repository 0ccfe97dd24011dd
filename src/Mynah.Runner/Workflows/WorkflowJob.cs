using System.Collections.ObjectModel;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Runner.Artifacts;
using Mynah.Runner.Secrets;

namespace Mynah.Runner.Workflows;

/// <summary>A workflow to run, with everything that it needs from its pipeline.</summary>
public sealed record WorkflowJob
{
    /// <summary>The workflow's index in the plan.</summary>
    public required int Id { get; init; }

    public required Workflow Workflow { get; init; }

    public required PipelineResources Pipeline { get; init; }

    public IReadOnlyList<ArtifactSource> InheritedArtifacts { get; init; } = [];

    public IReadOnlyDictionary<string, Secret> InheritedOutputs { get; init; } =
        ReadOnlyDictionary<string, Secret>.Empty;

    /// <summary>Whether to read steps' outputs, which costs an engine call for each step.</summary>
    public bool CollectsOutputs { get; init; }

    /// <summary>Null in a local run, where each token is taken from the secret of the same name.</summary>
    public SignIdTokens? SignIdTokens { get; init; }

    /// <summary>Called after a step fails, while its workspace and services still exist.</summary>
    public Func<FailedStep, CancellationToken, Task>? Debug { get; init; }
}

/// <param name="Step">The step's index in the workflow.</param>
/// <param name="OpenShellAsync">Opens a shell with the step's image, workspace, variables and services.</param>
public sealed record FailedStep(int Step, Func<Backends.ITerminal, Task> OpenShellAsync);

public sealed record WorkflowResult(Status Status)
{
    /// <summary>Why the workflow failed, if the cause was not a step.</summary>
    public string? Reason { get; init; }

    /// <summary>Set on a failure.</summary>
    public Fault? Fault { get; init; }

    /// <summary>Whether a failed step's policy cancels the whole pipeline.</summary>
    public bool CancelsPipeline { get; init; }

    /// <summary>Outputs are treated as secrets, because they may contain secrets.</summary>
    public IReadOnlyDictionary<string, Secret> Outputs { get; init; } = ReadOnlyDictionary<string, Secret>.Empty;
}
