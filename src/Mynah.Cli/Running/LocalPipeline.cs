using Mynah.Cli.Reporting;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Runner.Workflows;

namespace Mynah.Cli.Running;

/// <param name="Parallel">The most workflows at a time.</param>
/// <param name="ApprovesAll">Whether approval is given without asking.</param>
/// <param name="Debugs">Whether a failed step opens a shell.</param>
internal sealed record RunRules(int Parallel, bool ApprovesAll, bool Debugs);

/// <summary>
/// Does for one pipeline on this machine what a server and its agents do: starts workflows as their turns come.
/// </summary>
internal sealed class LocalPipeline(
    Plan plan,
    WorkflowRunner runner,
    PipelineResources resources,
    RunRules rules,
    Report report)
{
    private readonly WorkflowProgress[] _progress =
        [.. plan.Workflows.Select(_ => new WorkflowProgress(Status.Pending, rules.ApprovesAll))];

    private readonly WorkflowResult?[] _results = new WorkflowResult?[plan.Workflows.Count];
    private readonly Dictionary<Task<WorkflowResult>, int> _running = [];
    private readonly Dictionary<Task<bool>, int> _questions = [];

    private IEnumerable<Task> Busy => _running.Keys.Concat<Task>(_questions.Keys);

    /// <summary>Gives the exit code.</summary>
    public async Task<int> RunAsync(CancellationToken cancel)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        using var user = new Conversation(report);
        try
        {
            for (TakeTurns(user, stop.Token); Busy.Any(); TakeTurns(user, stop.Token))
            {
                await NoteEndAsync(await Task.WhenAny(Busy), stop);
            }
        }
        catch
        {
            // Whatever broke, the other workflows must get to remove their containers.
            await stop.CancelAsync();
            await Task.WhenAll(Busy).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }

        return Conclude(stop.IsCancellationRequested, cancel.IsCancellationRequested);
    }

    private async Task NoteEndAsync(Task ended, CancellationTokenSource stop)
    {
        if (ended is Task<bool> question && _questions.Remove(question, out var asked))
        {
            _progress[asked] = _progress[asked] with { IsApproved = await question };
        }
        else if (ended is Task<WorkflowResult> run && _running.Remove(run, out var id))
        {
            Set(id, await run);
            await (_results[id]!.CancelsPipeline ? stop.CancelAsync() : Task.CompletedTask);
        }
    }

    private void TakeTurns(Conversation user, CancellationToken stop)
    {
        for (var moved = true; moved && !stop.IsCancellationRequested;)
        {
            moved = false;
            foreach (var turn in WorkflowScheduler.Next(plan, _progress))
            {
                if (turn.Status != Status.Running || _running.Count < rules.Parallel)
                {
                    Take(turn, user, stop);
                    moved = true;
                }
            }
        }
    }

    private void Take(WorkflowTurn turn, Conversation user, CancellationToken stop)
    {
        var (id, workflow) = (turn.Workflow, plan.Workflows[turn.Workflow]);
        Set(id, new WorkflowResult(turn.Status) { Reason = turn.Skip is null ? null : Wording.Reason(turn.Skip) });
        if (turn.Status == Status.Running)
        {
            var job = resources.JobFor(plan, id, ancestor => _results[ancestor]!.Outputs) with
            {
                Workflow = workflow.WithFailedWorkflows(FailedWorkflows.Before(plan, _progress, id)),
                Debug = rules.Debugs ? (failed, cancel) => user.DebugAsync(workflow, failed, cancel) : null,
            };
            _running[Task.Run(() => runner.RunAsync(job, report.ObserverOf(id), stop), CancellationToken.None)] = id;
        }
        else if (turn.Status == Status.Blocked && UserTerminal.IsInteractive)
        {
            _questions[user.ApproveAsync(workflow, stop)] = id;
        }
    }

    private void Set(int id, WorkflowResult result)
    {
        _results[id] = result;
        _progress[id] = _progress[id] with { Status = result.Status };
        report.WorkflowChanged(id, result);
    }

    private int Conclude(bool wasStopped, bool wasInterrupted)
    {
        var open = Enumerable.Range(0, _progress.Length).Where(id => wasStopped && !_progress[id].Status.HasEnded());
        foreach (var id in open)
        {
            Set(id, new WorkflowResult(Status.Skipped) { Reason = "the pipeline was cancelled" });
        }

        var status = wasInterrupted ? Status.Killed : WorkflowScheduler.Overall(plan, _progress);
        report.Finish(status);
        return status switch
        {
            Status.Success => ExitCodes.Success,
            Status.Blocked => ExitCodes.Waiting,
            Status.Killed => ExitCodes.Cancelled,
            _ => ExitCodes.Failed,
        };
    }
}
