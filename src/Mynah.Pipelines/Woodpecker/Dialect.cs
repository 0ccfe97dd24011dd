using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Triggers;

namespace Mynah.Pipelines.Woodpecker;

/// <summary>All differences in meaning between the files under .woodpecker, .crow and .mynah.</summary>
/// <param name="Name">The value of <c>CI</c>.</param>
internal sealed record Dialect(string Name)
{
    private static readonly Dialect Woodpecker = new("woodpecker");

    private static readonly Dialect Crow = new("crow")
    {
        TellsMergedFromClosed = true,
        EditedEvent = "pull_request_edited",
        HasWorkflowNames = true,
        HasDeclaredVariables = true,
        SubstitutesWorkspace = true,
        RunsStepsAsGraph = true,
        RenamesRepeatedSteps = true,
        DropsEmptyWorkflows = true,
        CountsStatusOfEveryEntry = true,
        RefusesSettingsWithEnvironment = true,
        GivesPluginsMatrixVariables = true,
        TmpfsIsFree = true,
        AllowsRepeatedKeys = true,
        KeepsEmptyMatrixValues = true,
        HasDeploymentFilters = true,
        HasTaskSelector = true,
        PrefersManualVariables = true,
        HasLabelSyntax = true,
    };

    private static readonly Dialect Mynah = Crow with
    {
        Name = "mynah",
        RefusesInvalidExtensions = true,
        InheritsFilteredDependencies = true,
        AllowsRepeatedKeys = false,
        HasDeploymentFilters = false,
        HasTaskSelector = false,
        PrefersManualVariables = false,
        HasLabelSyntax = false,
    };

    /// <summary>The default workspace base. Plugins always get this base.</summary>
    public string Base => "/" + Name;

    public bool HasWorkflowNames { get; private init; }

    public bool HasDeclaredVariables { get; private init; }

    public bool SubstitutesWorkspace { get; private init; }

    /// <summary>
    /// A step waits for its own dependencies, which may be the clone or filtered out. Otherwise steps run in levels.
    /// </summary>
    public bool RunsStepsAsGraph { get; private init; }

    public bool RenamesRepeatedSteps { get; private init; }

    public bool DropsEmptyWorkflows { get; private init; }

    public bool CountsStatusOfEveryEntry { get; private init; }

    public bool RefusesSettingsWithEnvironment { get; private init; }

    public bool GivesPluginsMatrixVariables { get; private init; }

    public bool TmpfsIsFree { get; private init; }

    /// <summary>Whether an invalid value is an error in a key that Woodpecker or Crow would ignore.</summary>
    public bool RefusesInvalidExtensions { get; private init; }

    /// <summary>Whether a workflow waits for the dependencies of a dependency that is filtered out.</summary>
    public bool InheritsFilteredDependencies { get; private init; }

    /// <summary>
    /// Whether the last of a repeated key wins, with a warning. Otherwise a repeated key is an error.
    /// </summary>
    public bool AllowsRepeatedKeys { get; private init; }

    /// <summary>Whether a null item of a matrix axis becomes an empty string. Otherwise the item is dropped.</summary>
    public bool KeepsEmptyMatrixValues { get; private init; }

    /// <summary><c>when</c> has <c>environment</c> and <c>task</c>, which apply only to deployments.</summary>
    public bool HasDeploymentFilters { get; private init; }

    /// <summary>A manual pipeline with the variable <c>task</c> runs only workflows that use <c>evaluate</c>.</summary>
    public bool HasTaskSelector { get; private init; }

    /// <summary>
    /// Whether a manual variable overrides a global variable in substitution, as it does in a container.
    /// </summary>
    public bool PrefersManualVariables { get; private init; }

    /// <summary>In <c>labels</c>, <c>a|b</c> means either value, and the prefix <c>crowci</c> is reserved.</summary>
    public bool HasLabelSyntax { get; private init; }

    private bool TellsMergedFromClosed { get; init; }

    private string EditedEvent { get; init; } = "pull_request_metadata";

    public static Dialect Of(ConfigKind kind) => kind switch
    {
        ConfigKind.Mynah => Mynah,
        ConfigKind.Crow => Crow,
        _ => Woodpecker,
    };

    public string NameOf(EventKind kind) => kind switch
    {
        EventKind.PullRequestMerged when !TellsMergedFromClosed => EventKind.PullRequestClosed.Name(),
        EventKind.PullRequestEdited => EditedEvent,
        _ => kind.Name(),
    };
}
