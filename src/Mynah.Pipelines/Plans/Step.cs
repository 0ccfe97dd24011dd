using System.Collections.ObjectModel;
using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Plans;

public sealed record Step
{
    public required string Name { get; init; }

    public required SourceSpan Source { get; init; }

    public required StepAction Action { get; init; }

    public StepRole Role { get; init; } = StepRole.Work;

    public Skip? Skip { get; init; }

    /// <summary>
    /// The steps that must end first, none of them filtered out. A step sees the failures of these and of all that
    /// came before them, and no others.
    /// </summary>
    public IReadOnlyList<int> After { get; init; } = [];

    /// <summary>Whether it runs when it sees no failure, when it sees one, or both.</summary>
    public Outcomes RunsOn { get; init; } = Outcomes.Success;

    public FailurePolicy OnFailure { get; init; } = FailurePolicy.Fail;

    /// <summary>For each attempt.</summary>
    public TimeSpan? Timeout { get; init; }

    /// <summary>How many more attempts it gets after a failure.</summary>
    public int Retries { get; init; }

    /// <summary>
    /// It is trusted for its image, so it was planned to run that image's own program and nothing of the file's.
    /// </summary>
    public bool IsGuarded { get; init; }

    /// <summary>Globs, relative to the checkout, for the JUnit files that are read when it has ended.</summary>
    public IReadOnlyList<string> TestReports { get; init; } = [];

    public IReadOnlyDictionary<string, Value> Environment { get; init; } = ReadOnlyDictionary<string, Value>.Empty;
}

public enum StepRole
{
    /// <summary>What the workflow is for.</summary>
    Work,

    /// <summary>Makes the place where the work happens: the main container.</summary>
    Setup,

    /// <summary>Runs beside the work.</summary>
    Service,

    /// <summary>Brings files in or takes them out: a clone, a cache, artifacts.</summary>
    Transfer,
}

public enum FailurePolicy
{
    Fail,

    /// <summary>The step shows as failed, and nothing else notices.</summary>
    Ignore,

    /// <summary>The whole pipeline stops.</summary>
    Cancel,
}
