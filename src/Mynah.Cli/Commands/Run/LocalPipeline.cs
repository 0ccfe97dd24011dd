using Mynah.Cli.Reporting;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Lifecycle;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Runner.Workflows;

namespace Mynah.Cli.Commands;

/// <param name="Parallel">The maximum number of workflows that run at once.</param>
/// <param name="ApprovesAll">Whether to approve without prompting.</param>
/// <param name="Debugs">Whether a failed step opens a shell.</param>
internal sealed record RunRules(int Parallel, bool ApprovesAll, bool Debugs);

/// <summary>Drives a pipeline's lifecycle on this machine, as a server and its agents do between them.</summary>
internal sealed class LocalPipeline(
    Plan plan,
    WorkflowRunner runner,
    PipelineResources resources,
    RunRules rules,
    Report report)
{
    private readonly WorkflowResult?[] _results = new WorkflowResult?[plan.Workflows.Count];
    private readonly SortedSet<int> _queue = [];
    private readonly Queue<int> _toAsk = [];
    private readonly Dictionary<Task<WorkflowResult>, int> _running = [];
    private readonly Dictionary<Task<bool>, int> _questions = [];
    private PipelineState _state = PipelineState.Initial(plan, rules.ApprovesAll);

    private IEnumerable<Task> Busy => _running.Keys.Concat<Task>(_questions.Keys);

    /// <summary>Returns the exit code.</summary>
    public async Task<int> RunAsync(CancellationToken cancel)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        using var user = new UserPrompts(report);
        foreach (var (id, workflow) in plan.Workflows.Index().Where(one => one.Item.Skip is not null))
        {
            var reason = DisplayText.Reason(workflow.Skip!);
            report.WorkflowChanged(id, new WorkflowResult(Status.Skipped) { Reason = reason });
        }

        try
        {
            RunEvent? happened = new RunEvent.Created();
            while (true)
            {
                // First, or the end of an interrupted workflow would start those that run on its failure.
                Apply(cancel.IsCancellationRequested ? new RunEvent.Cancelled(new CancelCause(User: "")) : null);
                Apply(happened);
                await (_state.CancelCause is null ? Task.CompletedTask : stop.CancelAsync());
                StartQueued(user, stop.Token);
                if (!Busy.Any())
                {
                    return Conclude(cancel.IsCancellationRequested);
                }

                happened = await NextEventAsync();
            }
        }
        catch
        {
            // After any error, wait for the other workflows to remove their containers.
            await stop.CancelAsync();
            await Task.WhenAll(Busy).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }
    }

    /// <summary>Null if the user did not approve. The workflow then stays blocked.</summary>
    private async Task<RunEvent?> NextEventAsync()
    {
        var ended = await Task.WhenAny(Busy);
        if (ended is Task<bool> question && _questions.Remove(question, out var asked))
        {
            return await question ? new RunEvent.Approved(asked) : null;
        }

        var run = (Task<WorkflowResult>)ended;
        _running.Remove(run, out var id);
        var result = _results[id] = await run;
        return new RunEvent.Ended(id, result.Status, result.Reason)
        {
            CancellingStep = result.CancelsPipeline ? plan.Workflows[id].Name : null,
        };
    }

    /// <summary>A local run sets no deadlines: its user is there to approve or to interrupt it.</summary>
    private void Apply(RunEvent? happened)
    {
        if (happened is null)
        {
            return;
        }

        (_state, var effects) = PipelineLifecycle.Apply(_state, happened, now: default);
        foreach (var effect in effects)
        {
            switch (effect)
            {
                case Effect.Enqueue(var id):
                    _queue.Add(id);
                    break;
                case Effect.AskForApproval(var id, _):
                    _toAsk.Enqueue(id);
                    report.WorkflowChanged(id, new WorkflowResult(Status.Blocked));
                    break;
                case Effect.Start(var id, _):
                    _queue.Remove(id);
                    report.WorkflowChanged(id, new WorkflowResult(Status.Running));
                    break;
                case Effect.End(var id, var status, var reason):
                    _queue.Remove(id);
                    report.WorkflowChanged(id, _results[id] ?? new WorkflowResult(status) { Reason = reason });
                    break;
            }
        }
    }

    private void StartQueued(UserPrompts user, CancellationToken stop)
    {
        while (_running.Count < rules.Parallel && _queue.Where(HasRoomInItsGroup).FirstOrDefault(-1) is >= 0 and var id)
        {
            Apply(new RunEvent.Started(id));
            var job = JobFor(id, user);
            _running[Task.Run(() => runner.RunAsync(job, report.ObserverOf(id), stop), CancellationToken.None)] = id;
        }

        while (UserTerminal.IsInteractive && _toAsk.TryDequeue(out var blocked))
        {
            _questions[user.ApproveAsync(plan.Workflows[blocked], stop)] = blocked;
        }
    }

    private bool HasRoomInItsGroup(int id) => plan.Workflows[id].Concurrency is not { } limit
        || limit.HasRoom(_running.Values.Count(other => plan.Workflows[other].Concurrency?.Group == limit.Group));

    private WorkflowJob JobFor(int id, UserPrompts user)
    {
        var workflow = plan.Workflows[id];
        var failed = FailedWorkflows.Before(plan, id, other => _state.Workflows[other].Status.IsFailure());
        return resources.JobFor(plan, id, other => (_results[other] ?? new WorkflowResult(Status.Skipped)).Outputs) with
        {
            Workflow = workflow.WithFailedWorkflows(failed),
            Debug = rules.Debugs ? (step, cancel) => user.DebugAsync(workflow, step, cancel) : null,
        };
    }

    private int Conclude(bool wasInterrupted)
    {
        // The run also ends while approvals are missing. A failure then matters more than the wait.
        var status = wasInterrupted ? Status.Killed
            : _state.HasFailure(Status.Failure) ? Status.Failure
            : _state.Status;
        report.Finish(status);
        return ExitCodes.Of(status);
    }
}
