using Mynah.Pipelines.Scheduling;

namespace Mynah.Pipelines.Lifecycle;

/// <summary>
/// The rules by which a pipeline moves from its creation to its end, as a pure function. <c>mynah run</c> and the
/// server both drive it. An event that comes too late or twice changes nothing.
/// </summary>
public static class PipelineLifecycle
{
    /// <param name="state">Where the pipeline stands.</param>
    /// <param name="happened">The event.</param>
    /// <param name="now">Used only for deadlines, so it should come from a clock that is never set.</param>
    public static (PipelineState State, IReadOnlyList<Effect> Effects) Apply(
        PipelineState state,
        RunEvent happened,
        DateTimeOffset now)
    {
        if (state.Result is not null)
        {
            return (state, []);
        }

        var change = new Transition(state, now);
        Apply(change, happened);
        return change.Complete();
    }

    private static void Apply(Transition change, RunEvent happened)
    {
        switch (happened)
        {
            case RunEvent.Created:
                change.ReconsiderAll();
                break;
            case RunEvent.PredecessorsEnded:
                change.Pipeline = change.Pipeline with { HasPredecessor = false };
                change.ReconsiderAll();
                break;
            case RunEvent.PipelineApproved when change.Pipeline.IsHeld:
                Release(change);
                break;
            case RunEvent.PipelineDeclined(var by) when change.Pipeline.IsHeld:
                change.OpenWorkflows().ForEach(id => change.End(id, Status.Declined, $"declined by {by}"));
                break;
            case RunEvent.Approved(var id) when AwaitsApproval(change, id):
                change.Set(id, change[id] with { IsApproved = true });
                change.Reconsider(id);
                break;
            case RunEvent.Declined(var id, var by) when AwaitsApproval(change, id):
                change.End(id, Status.Declined, $"declined by {by}");
                break;
            case RunEvent.Started(var id, var timeout) when change[id] is { Status: Status.Pending, IsQueued: true }:
                Start(change, id, change.Now + timeout);
                break;
            case RunEvent.Ended ended when !change[ended.Workflow].Status.HasEnded():
                change.End(ended.Workflow, ended.Status, ended.Reason);
                if (ended.CancellingStep is { } step)
                {
                    Cancel(change, new CancelCause(Step: step));
                }

                break;
            case RunEvent.Cancelled(var cause):
                Cancel(change, cause);
                break;
            case RunEvent.AgentLost(var id, var reason) when change[id].Status == Status.Running:
                Abandon(change, id, reason);
                break;
            case RunEvent.DeadlinePassed(var id) when change[id].Deadline <= change.Now:
                Expire(change, id);
                break;
        }
    }

    private static bool AwaitsApproval(Transition change, int id) =>
        change[id].Status == Status.Blocked && !change.Pipeline.IsHeld;

    /// <summary>This approves no workflow that asks for an approval of its own; such a workflow waits again.</summary>
    private static void Release(Transition change)
    {
        change.Pipeline = change.Pipeline with { IsHeld = false };
        foreach (var id in change.OpenWorkflows())
        {
            change.Set(id, change[id] with { Status = Status.Pending }, new Effect.Unblock(id));
        }

        change.ReconsiderAll();
    }

    private static void Start(Transition change, int id, DateTimeOffset? deadline)
    {
        change.Pipeline = change.Pipeline with { HasStarted = true };
        var running = change[id] with { Status = Status.Running, IsQueued = false, Deadline = deadline };
        change.Set(id, running, new Effect.Start(id, deadline));
    }

    /// <summary>Skips what has not started, and stops the rest. A newer pipeline spares uninterruptible work.</summary>
    private static void Cancel(Transition change, CancelCause cause)
    {
        var cancelled = change.OpenWorkflows();
        if (cause.SupersededBy is not null)
        {
            cancelled.RemoveAll(Interruption.Survivors(change.Pipeline.Plan, change.Snapshot()).Contains);
            if (cancelled.Count == 0)
            {
                return;
            }
        }

        change.Pipeline = change.Pipeline with { CancelCause = change.Pipeline.CancelCause ?? cause };
        foreach (var id in cancelled)
        {
            if (change[id].Status != Status.Running)
            {
                change.End(id, Status.Skipped, "the pipeline was cancelled");
            }
            else if (!change[id].IsStopping)
            {
                var stopping = change[id] with { IsStopping = true, Deadline = change.Now };
                change.Set(id, stopping, new Effect.Stop(id, change.Now));
            }
        }
    }

    private static void Expire(Transition change, int id)
    {
        if (change[id].Status == Status.Blocked)
        {
            change.End(id, Status.Declined, "nobody approved it in time");
        }
        else
        {
            var when = change[id].IsStopping ? "when it was cancelled" : "at its timeout";
            Abandon(change, id, $"its agent did not end it {when}");
        }
    }

    /// <summary>A workflow that started may have done anything, so it is never run again by itself.</summary>
    private static void Abandon(Transition change, int id, string reason) =>
        change.End(id, change[id].IsStopping ? Status.Killed : Status.Error, reason);
}
