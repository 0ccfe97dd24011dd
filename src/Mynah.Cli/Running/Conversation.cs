using Mynah.Cli.Reporting;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Workflows;

namespace Mynah.Cli.Running;

/// <summary>What a run needs the user for, one thing at a time, while the other workflows go on unseen.</summary>
internal sealed class Conversation(Report report) : IDisposable
{
    private readonly SemaphoreSlim _turn = new(1);
    private readonly UserTerminal _terminal = new();

    /// <summary>False also if the run is cancelled, or the time for an answer runs out.</summary>
    public async Task<bool> ApproveAsync(Workflow workflow, CancellationToken cancel)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        if (workflow.Approval!.Timeout is { TotalDays: < 1 } timeout)
        {
            patience.CancelAfter(timeout);
        }

        var isApproved = false;
        try
        {
            var question = $"Run {Wording.Title(workflow)}?";
            await TalkAsync(
                async () => isApproved = await _terminal.ConfirmAsync(question, patience.Token),
                patience.Token);
        }
        catch (OperationCanceledException)
        {
            Messages.Say("\n");
        }

        return isApproved;
    }

    public Task DebugAsync(Workflow workflow, FailedStep failed, CancellationToken cancel) => TalkAsync(
        () =>
        {
            Messages.Note(
                $"{Wording.Title(workflow)}/{workflow.Steps[failed.Step].Name} failed. "
                + "This is a shell in its place; leave it to go on.");
            return failed.OpenShellAsync(_terminal);
        },
        cancel);

    public void Dispose() => _turn.Dispose();

    private async Task TalkAsync(Func<Task> talk, CancellationToken cancel)
    {
        await _turn.WaitAsync(cancel);
        try
        {
            await report.WhilePausedAsync(talk);
        }
        finally
        {
            _turn.Release();
        }
    }
}
