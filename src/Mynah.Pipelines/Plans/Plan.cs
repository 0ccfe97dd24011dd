using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Plans;

/// <summary>
/// The workflows that one trigger starts, independent of the config's dialect. A plan includes what was filtered out,
/// and holds the names of secrets but never their values.
/// </summary>
/// <param name="Workflows">A workflow's id is its position in this list.</param>
public sealed record Plan(IReadOnlyList<Workflow> Workflows)
{
    /// <summary>
    /// Whether, on a server, the pipeline waits for earlier pipelines of its ref instead of cancelling them.
    /// </summary>
    public bool TakesTurns { get; init; }

    /// <summary>The number of the pipeline whose artifacts this deployment restores; null for none.</summary>
    public long? ArtifactsFrom { get; init; }

    /// <summary>Whether any step takes a value from another's outputs.</summary>
    public bool UsesOutputs => Workflows
        .SelectMany(workflow => workflow.Steps)
        .Where(step => step.Skip is null)
        .Any(step => step.Environment.Values.Any(value => value.Parts.OfType<OutputPart>().Any()));
}

/// <summary>Why a workflow or a step does not run, and the config line that caused the skip.</summary>
public sealed record Skip(string Reason, SourceSpan? Source = null);
