using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Plans;

/// <summary>
/// What one trigger starts, stated as behaviour and not in a dialect's terms. It keeps what was filtered out, and
/// holds the names of secrets but never their values.
/// </summary>
/// <param name="Workflows">A workflow's id is its position here.</param>
public sealed record Plan(IReadOnlyList<Workflow> Workflows)
{
    /// <summary>
    /// On a server it starts only when the earlier pipelines of its ref have ended, and cancels none.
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

/// <summary>Why a workflow or a step does not run, and the line that said so.</summary>
public sealed record Skip(string Reason, SourceSpan? Source = null);
