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
    /// The steps that must end first. None of them is filtered out. A step sees only the failures of these steps and of
    /// their ancestors.
    /// </summary>
    public IReadOnlyList<int> After { get; init; } = [];

    /// <summary>Whether the step runs when it sees no failure, when it sees a failure, or both.</summary>
    public Outcomes RunsOn { get; init; } = Outcomes.Success;

    public FailurePolicy OnFailure { get; init; } = FailurePolicy.Fail;

    /// <summary>The limit for each attempt.</summary>
    public TimeSpan? Timeout { get; init; }

    /// <summary>The number of extra attempts after a failure.</summary>
    public int Retries { get; init; }

    /// <summary>
    /// Whether the step is trusted for its image. Such a step runs only the image's program, and no code from the
    /// config.
    /// </summary>
    public bool IsGuarded { get; init; }

    /// <summary>Globs, relative to the checkout, for the JUnit files to read when the step ends.</summary>
    public IReadOnlyList<string> TestReports { get; init; } = [];

    public IReadOnlyDictionary<string, Value> Environment { get; init; } = ReadOnlyDictionary<string, Value>.Empty;
}

public enum StepRole
{
    /// <summary>A step that does the workflow's actual work.</summary>
    Work,

    /// <summary>Starts the main container.</summary>
    Setup,

    /// <summary>Runs in the background, alongside the work.</summary>
    Service,

    /// <summary>Moves files in or out: a clone, a cache or artifacts.</summary>
    Transfer,
}

public enum FailurePolicy
{
    Fail,

    /// <summary>The step shows as failed, but the failure affects nothing else.</summary>
    Ignore,

    /// <summary>The whole pipeline stops.</summary>
    Cancel,
}
