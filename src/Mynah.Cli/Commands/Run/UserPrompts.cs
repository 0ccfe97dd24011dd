using Mynah.Cli.Reporting;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Workflows;

namespace Mynah.Cli.Commands;

/// <summary>
/// Shows approval prompts and debug shells one at a time. Other workflows keep running, with output buffered.
/// </summary>
internal sealed class UserPrompts(Report report) : IDisposable
{
    private readonly SemaphoreSlim _promptLock = new(1);
    private readonly UserTerminal _terminal = new();

    /// <summary>Returns false if the user declines, the run is cancelled, or the approval times out.</summary>
    public async Task<bool> ApproveAsync(Workflow workflow, CancellationToken cancel)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        if (workflow.Approval!.Timeout is { TotalDays: < 1 } timeout)
        {
            deadline.CancelAfter(timeout);
        }

        var isApproved = false;
        try
        {
            var question = $"Run {DisplayText.Title(workflow)}?";
            await PromptAsync(
                async () => isApproved = await _terminal.ConfirmAsync(question, deadline.Token),
                deadline.Token);
        }
        catch (OperationCanceledException)
        {
            Messages.WriteStderr("\n");
        }

        return isApproved;
    }

    public Task DebugAsync(Workflow workflow, FailedStep failed, CancellationToken cancel) => PromptAsync(
        () =>
        {
            Messages.Note(
                $"{DisplayText.Title(workflow)}/{workflow.Steps[failed.Step].Name} failed. "
                + "This is a shell in its place; leave it to go on.");
            return failed.OpenShellAsync(_terminal);
        },
        cancel);

    public void Dispose() => _promptLock.Dispose();

    private async Task PromptAsync(Func<Task> prompt, CancellationToken cancel)
    {
        await _promptLock.WaitAsync(cancel);
        try
        {
            await report.WhilePausedAsync(prompt);
        }
        finally
        {
            _promptLock.Release();
        }
    }
}
