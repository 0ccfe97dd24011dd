using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Woodpecker.Steps;
using Mynah.Pipelines.Woodpecker.Transfers;

namespace Mynah.Pipelines.Woodpecker.Workflows;

/// <summary>One matrix combination of one file, before it is linked to the other workflows.</summary>
/// <param name="Workflow">
/// The workflow without steps, variables and dependencies. Its skip reflects only its own filters.
/// </param>
/// <param name="FileName">The workflow's name, derived from the file's name.</param>
/// <param name="Scope">The scope in which the workflow was read.</param>
internal sealed record WorkflowDraft(Workflow Workflow, string FileName, Scope Scope)
{
    public required List<DependsOn> DependsOn { get; init; }

    /// <summary>How each dependency must have ended.</summary>
    public required Outcomes Accepts { get; init; }

    /// <summary>The key that set <see cref="Accepts"/>.</summary>
    public required SourceSpan AcceptsSource { get; init; }

    public required List<StepDefinition> Clones { get; init; }

    public required List<StepDefinition> Services { get; init; }

    public required List<StepDefinition> Steps { get; init; }

    public required CacheSteps Caches { get; init; }

    public required Step? SaveArtifacts { get; init; }
}
