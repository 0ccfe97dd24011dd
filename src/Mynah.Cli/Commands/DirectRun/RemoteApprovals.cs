using System.Net;
using Mynah.Cli.Terminals;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Commands;

/// <summary>Prompts for the workflows of a direct run that need approval, as a local run does.</summary>
/// <param name="approve">Approves a workflow by its id.</param>
/// <param name="replay">Displays the run.</param>
/// <param name="approvesAll">Whether to approve without prompting.</param>
internal sealed class RemoteApprovals(
    Func<long, CancellationToken, Task> approve,
    PipelineReplay replay,
    bool approvesAll) : IDisposable
{
    private readonly UserPrompts _user = new(replay.Report);
    private readonly Dictionary<int, Question> _questions = [];

    /// <summary>Prompts for each newly blocked workflow. The task completes when no prompt is open.</summary>
    public Task AnswerAsync(PipelineStanding pipeline, CancellationToken cancel)
    {
        foreach (var (id, workflow) in pipeline.Workflows.Index())
        {
            var known = _questions.GetValueOrDefault(id);
            if (workflow.State == RunState.Blocked && known is null)
            {
                var withdrawal = CancellationTokenSource.CreateLinkedTokenSource(cancel);
                _questions[id] = new Question(AskAsync(id, workflow.Id, withdrawal.Token), withdrawal);
            }
            else if (workflow.State != RunState.Blocked)
            {
                // The workflow was approved or declined, here or elsewhere, or its approval timed out.
                known?.Withdrawal.Cancel();
            }
        }

        return Task.WhenAll(_questions.Values.Select(question => question.IsApproved));
    }

    /// <summary>Whether the pipeline cannot continue until another user approves.</summary>
    public bool AreAllUnapproved(PipelineStanding pipeline) => pipeline.State == RunState.Blocked
        && pipeline.Workflows.Index()
            .Where(entry => entry.Item.State == RunState.Blocked)
            .All(entry => _questions[entry.Index].IsApproved is { IsCompletedSuccessfully: true, Result: false });

    /// <summary>Cancels the open prompts, which frees the terminal.</summary>
    public async Task WithdrawAsync()
    {
        foreach (var question in _questions.Values)
        {
            await question.Withdrawal.CancelAsync();
            await ((Task)question.IsApproved).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            question.Withdrawal.Dispose();
        }

        _questions.Clear();
    }

    public void Dispose() => _user.Dispose();

    private async Task<bool> AskAsync(int position, long id, CancellationToken withdrawn)
    {
        var workflow = replay.Plan.Workflows[position];
        if (!approvesAll && !(UserTerminal.IsInteractive && await _user.ApproveAsync(workflow, withdrawn)))
        {
            // An interrupted prompt does not count as "no", because the run is about to be cancelled.
            return withdrawn.IsCancellationRequested;
        }

        try
        {
            await approve(id, withdrawn);
        }
        catch (ServerException error) when (error.Status == HttpStatusCode.Forbidden)
        {
            Messages.Warning($"{workflow.Name} was not approved: {error.Message}");
            return false;
        }
        catch (Exception error) when (error is OperationCanceledException
            or ServerException { Status: HttpStatusCode.BadRequest })
        {
            // The workflow is no longer blocked, so it needs no approval.
        }

        return true;
    }

    private sealed record Question(Task<bool> IsApproved, CancellationTokenSource Withdrawal);
}
