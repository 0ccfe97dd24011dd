using Mynah.Pipelines.Scheduling;

namespace Mynah.Pipelines.Lifecycle;

/// <summary>Something that happened to a pipeline. A workflow is named by its position in the plan.</summary>
public abstract record RunEvent
{
    /// <summary>The pipeline exists, and may start.</summary>
    public sealed record Created : RunEvent;

    /// <summary>The earlier pipelines of its ref, which it had to wait for, have ended.</summary>
    public sealed record PredecessorsEnded : RunEvent;

    /// <summary>Somebody approved a pipeline that was held as a whole, such as a fork's.</summary>
    public sealed record PipelineApproved : RunEvent;

    public sealed record PipelineDeclined(string By) : RunEvent;

    public sealed record Approved(int Workflow) : RunEvent;

    public sealed record Declined(int Workflow, string By) : RunEvent;

    /// <summary>A runner took a queued workflow, which may run for <paramref name="Timeout"/>.</summary>
    public sealed record Started(int Workflow, TimeSpan? Timeout = null) : RunEvent;

    /// <summary>A workflow ran to its end, or could not be run.</summary>
    public sealed record Ended(int Workflow, Status Status, string? Reason = null) : RunEvent
    {
        /// <summary>The step whose failure cancels the whole pipeline, if there is one.</summary>
        public string? CancellingStep { get; init; }
    }

    public sealed record Cancelled(CancelCause Cause) : RunEvent;

    /// <summary>The runner of a started workflow is gone.</summary>
    public sealed record AgentLost(int Workflow, string Reason) : RunEvent;

    /// <summary>An earlier effect's deadline has come. A deadline that no longer holds is ignored.</summary>
    public sealed record DeadlinePassed(int Workflow) : RunEvent;
}

/// <summary>Who or what cancelled a pipeline. Exactly one member is set.</summary>
public sealed record CancelCause(string? User = null, long? SupersededBy = null, string? Step = null);
