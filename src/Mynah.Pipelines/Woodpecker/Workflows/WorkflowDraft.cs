using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Woodpecker.Steps;
using Mynah.Pipelines.Woodpecker.Transfers;

namespace Mynah.Pipelines.Woodpecker.Workflows;

/// <summary>One combination of one file, as far as it can be known without the other workflows.</summary>
/// <param name="Workflow">Still without steps, variables and needs. Its skip comes from its own filters alone.</param>
/// <param name="FileName">The name that its file gives it.</param>
/// <param name="Scope">In which it was read.</param>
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
