using Mynah.Pipelines.Scheduling;

namespace Mynah.Pipelines.Lifecycle;

/// <summary>What the driver of a lifecycle must do or record, in the order given.</summary>
public abstract record Effect
{
    /// <summary>An effect on one workflow, which is named by its position in the plan.</summary>
    public abstract record OnWorkflow(int Workflow) : Effect;

    /// <summary>The workflow is ready. A runner may take it as soon as its concurrency group has room.</summary>
    public sealed record Enqueue(int Workflow) : OnWorkflow(Workflow);

    public sealed record AskForApproval(int Workflow, DateTimeOffset? Deadline) : OnWorkflow(Workflow);

    /// <summary>The workflow no longer waits for the approval of its whole pipeline.</summary>
    public sealed record Unblock(int Workflow) : OnWorkflow(Workflow);

    /// <summary>The workflow runs, and should have ended by the deadline.</summary>
    public sealed record Start(int Workflow, DateTimeOffset? Deadline) : OnWorkflow(Workflow);

    /// <summary>The workflow's runner must stop it, and should have done so by the deadline.</summary>
    public sealed record Stop(int Workflow, DateTimeOffset Deadline) : OnWorkflow(Workflow);

    public sealed record End(int Workflow, Status Status, string? Reason) : OnWorkflow(Workflow);

    /// <summary>The pipeline has ended. This is always the last effect.</summary>
    public sealed record Finish(Status Status) : Effect;
}
