using Mynah.Pipelines.Plans;

namespace Mynah.Pipelines.Woodpecker.Steps;

internal enum Section
{
    Clone,
    Services,
    Steps,
}

/// <summary>A step that has been read, and still lacks its final name and its place in the order.</summary>
/// <param name="Step">Its environment holds only what it asked for itself.</param>
/// <param name="Type">The value of <c>CI_STEP_TYPE</c>.</param>
internal sealed record StepDefinition(Step Step, string Type)
{
    /// <summary>Null without the key, which is not the same as an empty list.</summary>
    public IReadOnlyList<DependsOn>? DependsOn { get; init; }

    public string Group { get; init; } = "";

    /// <summary>Whether it gets the matrix, manual and declared variables.</summary>
    public bool GetsChosenVariables { get; init; }

    public string Name => Step.Name;

    public bool Runs => Step.Skip is null;
}
