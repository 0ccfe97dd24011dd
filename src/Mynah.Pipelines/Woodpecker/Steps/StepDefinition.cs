using Mynah.Pipelines.Plans;

namespace Mynah.Pipelines.Woodpecker.Steps;

internal enum Section
{
    Clone,
    Services,
    Steps,
}

/// <summary>A parsed step that has no final name or dependencies yet.</summary>
/// <param name="Step">The step, with only its own variables in its environment.</param>
/// <param name="Type">The value of <c>CI_STEP_TYPE</c>.</param>
internal sealed record StepDefinition(Step Step, string Type)
{
    /// <summary>Null if the key is absent, which differs from an empty list.</summary>
    public IReadOnlyList<DependsOn>? DependsOn { get; init; }

    public string Group { get; init; } = "";

    /// <summary>Whether the step gets the matrix, manual and declared variables.</summary>
    public bool GetsUserVariables { get; init; }

    public string Name => Step.Name;

    public bool Runs => Step.Skip is null;
}
