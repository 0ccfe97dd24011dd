using System.Net;
using Mynah.Cli.Running;
using Mynah.Cli.Terminals;
using Mynah.Protocol.Api;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Following;

/// <summary>Answers the workflows of a direct run that wait for approval, as a local run does.</summary>
/// <param name="approve">Approves the workflow with an id.</param>
/// <param name="replay">Where the run is shown.</param>
/// <param name="approvesAll">Whether approval is given without asking.</param>
internal sealed class Approvals(Func<long, CancellationToken, Task> approve, Replay replay, bool approvesAll)
    : IDisposable
{
    private readonly Conversation _user = new(replay.Report);
    private readonly Dictionary<int, Question> _questions = [];

    /// <summary>Asks about those that have come to wait. The task ends when no question is open.</summary>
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
                // It was answered, here or elsewhere, or its time ran out.
                known?.Withdrawal.Cancel();
            }
        }

        return Task.WhenAll(_questions.Values.Select(question => question.IsApproved));
    }

    /// <summary>Whether nothing can move until somebody else approves.</summary>
    public bool AreAllWithheld(PipelineStanding pipeline) => pipeline.State == RunState.Blocked
        && pipeline.Workflows.Index()
            .Where(entry => entry.Item.State == RunState.Blocked)
            .All(entry => _questions[entry.Index].IsApproved is { IsCompletedSuccessfully: true, Result: false });

    /// <summary>Takes back the open questions, so that the terminal is free again.</summary>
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
            // An interrupted question is no refusal: the run is about to be cancelled.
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
            // It waits no more, which is all that was wanted.
        }

        return true;
    }

    private sealed record Question(Task<bool> IsApproved, CancellationTokenSource Withdrawal);
}
