using Mynah.Pipelines.Reports;

namespace Mynah.Protocol.Api;

/// <summary>How a pipeline stands, for whoever follows it. Its workflows and steps are in the plan's order.</summary>
/// <param name="State">Where it stands.</param>
/// <param name="DurationMs">Set once it has ended, if it had started.</param>
/// <param name="Workflows">Also those that filters left out.</param>
public sealed record PipelineStanding(RunState State, long? DurationMs, IReadOnlyList<WorkflowStanding> Workflows);

/// <summary>What workflows and steps have in common.</summary>
public abstract record Standing
{
    public long Id { get; init; }

    public required string Name { get; init; }

    public required RunState State { get; init; }

    /// <summary>Why it was skipped, why it failed if not by an exit code, or what it waits for.</summary>
    public string? Reason { get; init; }

    public bool IsFiltered { get; init; }

    /// <summary>Whether its failure is ignored. Of a step, that is known only when the run is created.</summary>
    public bool MayFail { get; init; }

    /// <summary>In milliseconds since 1970.</summary>
    public long? StartedMs { get; init; }

    public long? DurationMs { get; init; }
}

public sealed record WorkflowStanding : Standing
{
    public IReadOnlyDictionary<string, string>? Matrix { get; init; }

    /// <summary>Whether its turn has come, and it only lacks an agent.</summary>
    public bool IsQueued { get; init; }

    public required IReadOnlyList<StepStanding> Steps { get; init; }
}

public sealed record StepStanding : Standing
{
    public int? ExitCode { get; init; }

    public TestReport? Tests { get; init; }

    /// <summary>Whether it runs in the background. That is known only when the run is created.</summary>
    public bool IsDetached { get; init; }
}
